"""Binary SAC. Its header has no unit, and its SCALE cannot be trusted to be unapplied."""

import io
import struct
from pathlib import PurePosixPath
from typing import Any

import numpy as np

from engine.formats.content import Content
from engine.formats.finding.file_names import base_name
from engine.formats.parsing.obspy_guard import guarded, utc
from engine.formats.parsing.raw_channel import Trace
from engine.formats.parsing.stated_earthquake import earthquake
from engine.formats.parsing.timebase import tidy_interval
from engine.formats.readers.waveform.segments import Waveform, calibrated
from engine.motion import units
from engine.motion.axis_labels import named_axis
from engine.motion.earthquake import DEPTH_RANGE_KM, Earthquake
from engine.support.input_problems import FormatError, not_acceleration

_VERSION_AT = slice(304, 308)
_VERSIONS = {struct.pack(layout, version) for version in (6, 7) for layout in ("<i", ">i")}
_QUANTITIES = {"idisp": "displacement", "ivel": "velocity"}


def detect(content: Content) -> bool:
    return content.data[_VERSION_AT] in _VERSIONS


def read(content: Content) -> list[Trace]:
    with guarded("SAC"):
        from obspy.io.sac import SACTrace

        stated = SACTrace.read(io.BytesIO(content.data), headonly=True)
        if not 0 <= 4 * stated.npts <= len(content.data):
            raise FormatError(f"its header promises {stated.npts:,} samples but the file is cut short")
        waveform = _waveform(SACTrace.read(io.BytesIO(content.data)), content.name)
    return calibrated([waveform], "SAC", content)


def _waveform(sac: Any, file: str) -> Waveform:
    if sac.iftype in ("irlim", "iamph"):
        raise not_acceleration("a spectrum")
    if sac.idep in _QUANTITIES:
        raise not_acceleration(_QUANTITIES[sac.idep])
    if sac.iftype not in ("itime", None) or sac.leven is False:
        raise FormatError("it is not an evenly sampled time series")
    network, station, location, code = (
        (text or "").strip().replace(".", "") for text in (sac.knetwk, sac.kstnm, sac.khole, sac.kcmpnm)
    )
    azimuth, dip = sac.cmpaz, None if sac.cmpinc is None else sac.cmpinc - 90
    if dip is None and not code.isdigit() and (axis := named_axis(code)):
        azimuth, dip = axis.azimuth_deg, (90 if axis.down else -90) * axis.vertical
    elif dip is None and azimuth is not None:
        dip = 0.0
    return Waveform(
        seed_id=".".join(
            (network, station or PurePosixPath(base_name(file)).stem, location.strip("-"), code)
        ),
        values=np.asarray(sac.data, dtype=np.float64),
        # The header's single precision holds 0.01 as 0.00999999978.
        dt_s=tidy_interval(float(sac.delta), 0),
        start=None if sac.nzyear is None else utc(sac.reftime + (sac.b or 0)),
        unit=sac.kuser0 if units.quantity_of(sac.kuser0 or "") == "acceleration" else "",
        says_acceleration=sac.idep == "iacc",
        azimuth_deg=None if azimuth is None else round(azimuth, 4),
        dip_deg=dip,
        earthquake=_earthquake(sac),
        place=(None, None) if None in (sac.stla, sac.stlo) else (round(sac.stla, 5), round(sac.stlo, 5)),
    )


def _earthquake(sac: Any) -> Earthquake | None:
    latitude, longitude, depth, magnitude = (
        None if value is None else round(value, 4) for value in (sac.evla, sac.evlo, sac.evdp, sac.mag)
    )
    # Converters leave the origin at zero when they know of no earthquake.
    timed = sac.nzyear is not None and sac.o is not None and (sac.o or latitude or sac.b)
    return earthquake(
        utc(sac.reftime + round(sac.o, 3)) if timed else None,
        magnitude,
        (latitude, longitude),
        # Older programs write the depth in metres.
        depth / 1000 if depth and depth > DEPTH_RANGE_KM[1] else depth,
    )
