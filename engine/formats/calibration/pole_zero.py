"""SAC pole-zero files, with or without the comment header that data centres add."""

import math
import re

from engine.formats.calibration.sensitivity import Calibration
from engine.formats.finding.file_names import base_name
from engine.formats.parsing import header
from engine.tables.fortran_numbers import NUMBER, to_float
from engine.tables.text_decoding import decode

_FLAT_BAND_RAD_S = 2j * math.pi
_UNIT_BY_ZEROS = {2: "m/s2", 3: "m/s"}


def read_pole_zero(file: str, data: bytes) -> tuple[Calibration, ...]:
    """A file may hold several channels or periods, each ending in its CONSTANT."""
    blocks = re.findall(r"(?is).*?\n[ \t]*CONSTANT[^\n]*", decode(data))
    if not blocks:
        raise header.missing("its constant")
    return tuple(_calibration(file, block) for block in blocks)


def _calibration(file: str, text: str) -> Calibration:
    fields = header.Fields(text)
    codes = [fields.starting(key) for key in ("network", "station", "location", "channel")]
    if not codes[1] and (
        named := re.match(r"(?i)SAC_?PZs?_([^_]*)_([^_]+)_([^_]{3})_?([^_.]{0,2})", base_name(file))
    ):
        codes = [named[1], named[2], named[4], named[3]]
    sensitivity = header.leading_number(fields.starting("sensitivity"))
    unit = header.find(r"\((.+)\)", fields.starting("sensitivity"))
    if not (sensitivity and unit):
        sensitivity, unit = _from_poles(text, header.find(r"(\S+)", fields.starting("inputunit")) or "m")
    dip = header.leading_number(fields.starting("dip"))
    # Headers that use SAC's field names also use its angle, which is measured from up.
    if dip is not None and dip >= 0 and "networkknetwk" in fields and "dipseed" not in fields:
        dip -= 90
    return Calibration(
        file=file,
        seed_id=".".join(code.strip(" -") for code in codes),
        start=header.parse_instant(fields.starting("start")),
        end=header.parse_instant(fields.starting("end")),
        sensitivity=sensitivity,
        unit=unit,
        azimuth_deg=header.leading_number(fields.starting("azimuth")),
        dip_deg=dip,
        place=(
            header.leading_number(fields.starting("latitude")),
            header.leading_number(fields.starting("longitude")),
        ),
    )


def _from_poles(text: str, input_unit: str) -> tuple[float | None, str]:
    """|C·∏(s - z)/∏(s - p)| at 1 Hz without the zeros at the origin, whose count tells the sensor's kind."""
    zeros, at_origin = _roots("ZEROS", text)
    poles, _ = _roots("POLES", text)
    if input_unit.lower() != "m" or at_origin not in _UNIT_BY_ZEROS:
        return None, ""
    constant = to_float(header.require(rf"^\s*CONSTANT\s+({NUMBER})", text, "its constant"))
    shape = math.prod(_FLAT_BAND_RAD_S - zero for zero in zeros) / math.prod(
        _FLAT_BAND_RAD_S - pole for pole in poles
    )
    return constant * abs(shape), _UNIT_BY_ZEROS[at_origin]


def _roots(keyword: str, text: str) -> tuple[list[complex], int]:
    """The roots away from the origin, and the count of those at it, which need not be listed."""
    match = re.search(rf"^[ \t]*{keyword}[ \t]+(\d+)([-+.\dEe\s]*)", text, header.FLAGS)
    if not match:
        return [], 0
    parts = [to_float(word) for word in match[2].split()]
    roots = [root for pair in zip(parts[::2], parts[1::2], strict=True) if (root := complex(*pair))]
    return roots, int(match[1]) - len(roots)
