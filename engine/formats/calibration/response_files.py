"""Tells the kinds of response file apart, and reads any of them."""

from functools import lru_cache

from engine.formats.calibration import older_responses, pole_zero, station_text, station_xml
from engine.formats.calibration.sensitivity import Calibration

SIGNATURE_BYTES = 4096
ANY_STATION = ""
_KINDS = (station_xml, station_text, pole_zero, older_responses)


def is_response(data: bytes) -> bool:
    return any(kind.detect(data[:SIGNATURE_BYTES]) for kind in _KINDS)


def stations_in(file: str, data: bytes) -> set[str]:
    """The codes in upper case, found without reading the responses; else `ANY_STATION`."""
    start, codes = data[:SIGNATURE_BYTES], set[str]()
    if station_xml.detect(start):
        codes = station_xml.stations(data)
    elif pole_zero.detect(start):
        codes = pole_zero.stations(file, data)
    return {code.strip().upper() for code in codes if code} or {ANY_STATION}


# One inventory often serves every record of an earthquake.
@lru_cache(maxsize=4)
def read_responses(file: str, data: bytes) -> dict[str, list[Calibration]]:
    """By SEED identifier in upper case. Raises ValueError or ArithmeticError."""
    kind = next((kind for kind in _KINDS if kind.detect(data[:SIGNATURE_BYTES])), station_xml)
    by_channel: dict[str, list[Calibration]] = {}
    for calibration in kind.read(file, data):
        by_channel.setdefault(calibration.seed_id.upper(), []).append(calibration)
    return by_channel
