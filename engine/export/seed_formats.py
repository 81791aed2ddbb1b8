"""MiniSEED with its StationXML, and SAC. Each gives its files' contents by the ends of their names."""

import io
import re
from typing import Any

import numpy as np

from engine.export.series import Component, Series
from engine.motion.units import CM_S2_PER_UNIT
from engine.version import __version__

_NETWORK = "XX"
_SYNTHETIC_NETWORK = "SY"
_LOCATIONS = {"corrected": "CO", "fling": "FL", "dynamic": "DY"}


def mseed_files(series: Series) -> dict[str, bytes]:
    """MiniSEED holds no unit or azimuth, so a StationXML goes with it."""
    from obspy import Stream, Trace

    # Station codes have five letters, and those of one network differ at the end.
    station = _code(series)[-5:]
    header = {"network": _network(series), "station": station, "location": _LOCATIONS[series.motion]}
    header |= {"delta": series.dt_s, "starttime": _start(series)}  # type: ignore[dict-item]
    stream = Stream(
        [
            Trace(np.ascontiguousarray(each.acceleration(series.units)), {**header, "channel": code})
            for code, each in _coded(series).items()
        ]
    )
    samples, response = io.BytesIO(), io.BytesIO()
    stream.write(samples, format="MSEED", encoding="FLOAT64")
    _inventory(series, station).write(response, format="STATIONXML")
    return {".mseed": samples.getvalue(), ".xml": response.getvalue()}


def sac_files(series: Series) -> dict[str, bytes]:
    """KUSER0 names the unit."""
    from obspy.io.sac import SACTrace

    record, files = series.record, {}
    for code, each in _coded(series).items():
        header = {
            "cmpaz": 0.0 if each.vertical else each.azimuth_deg,
            "stla": record.latitude_deg,
            "stlo": record.longitude_deg,
        }
        sac = SACTrace(
            data=each.acceleration(series.units).astype(np.float32),
            delta=series.dt_s,
            knetwk=_network(series),
            kstnm=_code(series)[:8],
            khole=_LOCATIONS[series.motion],
            kcmpnm=code,
            kuser0=series.units,
            cmpinc=0.0 if each.vertical else 90.0,
            **{key: value for key, value in header.items() if value is not None},
        )
        sac.reftime = _start(series)
        sac.b = _start(series) - sac.reftime
        written = io.BytesIO()
        sac.write(written, byteorder="little")
        files[f"_{each.name}.sac"] = written.getvalue()
    return files


def _network(series: Series) -> str:
    return _SYNTHETIC_NETWORK if series.record.synthetic else _NETWORK


def _code(series: Series) -> str:
    return re.sub(r"[^A-Z0-9]", "", series.record.station.rpartition(".")[2].upper()) or "STA"


def _start(series: Series) -> Any:
    from obspy import UTCDateTime

    return UTCDateTime(series.start_utc or 0)


def _coded(series: Series) -> dict[str, Component]:
    cardinal = {"east": "E", "north": "N", "up": "Z"}
    return {f"HN{cardinal.get(each.name, number)}": each for number, each in enumerate(series.components, 1)}


def _inventory(series: Series, station: str) -> Any:
    from obspy.core.inventory import Channel, InstrumentSensitivity, Inventory, Network, Response, Station

    record = series.record
    place = (record.latitude_deg or 0.0, record.longitude_deg or 0.0, 0.0)
    sensitivity = InstrumentSensitivity(100 / CM_S2_PER_UNIT[series.units], 0.0, "M/S**2", "COUNTS")
    channels = [
        Channel(
            code,
            _LOCATIONS[series.motion],
            *place,
            depth=0.0,
            azimuth=0.0 if each.vertical else each.azimuth_deg,
            dip=-90.0 if each.vertical else 0.0,
            sample_rate=1 / series.dt_s,
            response=Response(instrument_sensitivity=sensitivity),
        )
        for code, each in _coded(series).items()
    ]
    network = Network(_network(series), [Station(station, *place, channels=channels)])
    # Dated by the record, so that the same result gives the same bytes.
    return Inventory(
        [network],
        source="Flingstep",
        created=_start(series),
        module=f"Flingstep {__version__}",
        module_uri=None,
    )
