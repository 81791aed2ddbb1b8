"""USGS SMC: 11 lines of text, 48 integers, 50 reals, comments, then samples in cm/s²."""

import re
from datetime import datetime, timedelta

import numpy as np

from engine.formats.content import Content
from engine.formats.parsing import header
from engine.formats.parsing.raw_channel import Trace
from engine.formats.parsing.stated_earthquake import earthquake, first_magnitude
from engine.formats.parsing.timebase import TimeBase, split_pairs
from engine.motion.axis_labels import DOWN, UP, Axis, axis_of, horizontal
from engine.motion.earthquake import Earthquake
from engine.support.arrays import FloatArray
from engine.support.input_problems import FormatError, refuse_other_quantities
from engine.tables.fortran_numbers import read_block, spacing

_TITLE = (
    r"\d[ \t]+(?:(?:UN)?CORRECTED\s+ACCELEROGRAM|VELOCITY|DISPLACEMENT|RESPONSE\s+SPECTRA|FOURIER|UNKNOWN)"
)
_NO_REAL = 1e38
_INTEGER_LINES, _REAL_LINES = 6, 10


def detect(content: Content) -> bool:
    return content.opens_with(_TITLE) and content.opens_with(r"\*\s*$|.*-32768")


def read(content: Content) -> list[Trace]:
    return [_channel(section) for section in header.sections(_TITLE, content.text)]


def _channel(section: str) -> Trace:
    title = section.partition("\n")[0]
    refuse_other_quantities(title.lower().replace("fourier", "spectrum"))
    if "unknown" in title.lower():
        raise FormatError("its header says that what it holds is unknown")
    text, lines = header.split_before_integers(section)
    lines = [line for line in lines if line.strip()]
    integers = read_block(lines[:_INTEGER_LINES], 10)
    reals = read_block(lines[_INTEGER_LINES : _INTEGER_LINES + _REAL_LINES], 15)
    if len(integers) != 48 or len(reals) != 50:
        raise FormatError("its numeric header is damaged or cut short")
    rest = lines[_INTEGER_LINES + _REAL_LINES :]
    first = next((index for index, line in enumerate(rest) if not line.lstrip().startswith("|")), len(rest))
    comments, data = "\n".join(rest[:first]), rest[first:]
    label = header.find(r"component\s*=(.*)", text)
    values = read_block(data, spacing(data) or 10)
    values = np.where(np.abs(values) < _NO_REAL, values, np.nan)
    count = int(integers[16]) if integers[16] > 0 else None
    if 0 < reals[1] < _NO_REAL:
        times = TimeBase(1 / float(reals[1]))
    else:
        times, values = split_pairs(values[:count])
        count = count and count // 2
    name = header.find(r"station\s*=(.*?)(?:component\s*=|$)", text)
    peaks = [abs(peak) for peak in reals[[29, 31]] if abs(peak) < _NO_REAL]
    axis = _axis(integers[12], integers[13], label)
    return Trace(
        format="USGS SMC",
        station=header.find(r"\A.*\n\s*.*\n\s*([^\s*]+)[ \t]*$", text) or name or "unnamed",
        # The code on line 3 may differ between the channels of one recorder.
        site=f"{name}|{reals[10]}|{reals[11]}|{integers[7]}",
        sensor=header.find(r"<loclbl=>(.*?)<end>", comments) or (name if integers[18] > 0 else ""),
        event=header.find(r"^[ \t]*(\d{4}\s+\d+\s+\d+\s+\d+)", text),
        label=label or f"channel {integers[8]:g}",
        axis=axis,
        warnings=header.two_directions(label, axis),
        values=values,
        dt_s=times.dt_s,
        times=times,
        start_utc=_start(integers),
        earthquake=_earthquake(text, reals),
        place=(float(reals[10]), float(reals[11])),
        filtered="uncorrected" not in title.lower(),
        stated_count=count,
        stated_peak=f"{max(peaks):.4g}" if peaks else "",
    )


def _axis(from_up_deg: float, azimuth_deg: float, label: str) -> Axis:
    named = axis_of(label)
    if named.vertical and from_up_deg != 180:
        return named
    if from_up_deg in (0, 180) and named.azimuth_deg is None:
        return DOWN if from_up_deg else UP
    return horizontal(float(azimuth_deg)) if 0 <= azimuth_deg <= 360 else named


def _start(integers: FloatArray) -> datetime | None:
    year, day, hour, minute, second, millisecond = integers[1:7]
    start = header.instant(year, 1, 1, hour, minute, max(second, 0) + max(millisecond, 0) / 1000)
    return start + timedelta(days=day - 1) if start and 1 <= day <= 366 else None


def _earthquake(text: str, reals: FloatArray) -> Earthquake | None:
    """Reals 3 to 5 are the hypocentre, and 6 to 9 the moment, surface-wave, local and other magnitude."""
    time = re.search(r"^[ \t]*(\d{4}) +(\d\d?) +(\d\d?) +(\d\d?):?(\d\d)\b", text, re.MULTILINE)
    latitude, longitude, depth, *magnitudes = map(float, reals[2:9])
    return earthquake(
        header.instant(*map(float, time.groups()), 0) if time else None,
        first_magnitude(*magnitudes),
        (latitude, longitude),
        depth,
        time_to_minute=True,
    )
