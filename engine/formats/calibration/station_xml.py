"""FDSN StationXML."""

import io
from functools import lru_cache
from typing import Any

from engine.formats.calibration.sensitivity import Calibration
from engine.formats.parsing.obspy_guard import guarded, utc


# One inventory often serves every record of an earthquake.
@lru_cache(maxsize=4)
def read_station_xml(file: str, data: bytes) -> tuple[Calibration, ...]:
    with guarded("StationXML"):
        from obspy import read_inventory

        return tuple(
            _calibration(file, f"{network.code}.{station.code}", channel)
            for network in read_inventory(io.BytesIO(data), format="STATIONXML")
            for station in network
            for channel in station
        )


def _calibration(file: str, station: str, channel: Any) -> Calibration:
    overall = channel.response.instrument_sensitivity if channel.response else None
    return Calibration(
        file=file,
        seed_id=f"{station}.{channel.location_code.strip(' -')}.{channel.code}",
        start=utc(channel.start_date),
        end=utc(channel.end_date),
        sensitivity=_number(overall.value) if overall else None,
        unit=(overall.input_units or "") if overall else "",
        azimuth_deg=_number(channel.azimuth),
        dip_deg=_number(channel.dip),
        place=(_number(channel.latitude), _number(channel.longitude)),
    )


def _number(value: Any) -> float | None:
    return None if value is None else float(value)
