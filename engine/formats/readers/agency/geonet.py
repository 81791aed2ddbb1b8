"""GeoNet V1A and V2A. Per channel: 16 lines of text, 40 integers, 60 reals, then ten values per line."""

import math
from datetime import timedelta

from engine.formats.content import Content
from engine.formats.parsing import header
from engine.formats.parsing.raw_channel import Trace
from engine.formats.parsing.stated_earthquake import earthquake, magnitude_in
from engine.motion import units
from engine.motion.axis_labels import axis_of
from engine.motion.earthquake import Earthquake
from engine.support.input_problems import FormatError, not_acceleration
from engine.tables.fortran_numbers import NUMBER, read_block

_TITLE = r"(?:un)?corrected\s+accelerogram"
_WIDTH = 8
_PER_LINE = 10


def detect(content: Content) -> bool:
    return (
        content.opens_with(r"Site\s")
        and content.opens_with(r"(Epicentre|Instrument\s|Number\s+of\s+points)")
        and content.opens_with(f"{_TITLE}|.*GNS\\s+Science")
    )


def read(content: Content) -> list[Trace]:
    if "spectr" in header.filled_lines(content.head)[0].lower():
        raise not_acceleration("a spectrum")
    return [_channel(section) for section in header.sections(_TITLE, content.text)]


def _channel(section: str) -> Trace:
    text, lines = header.split_after(r"^[ \t]*Displacement", section, "its summary of peaks")
    lines = [line for line in lines if line.strip()]
    integers, reals = read_block(lines[:4], _WIDTH), read_block(lines[4:10], _WIDTH)
    if len(integers) != 40 or len(reals) != 60:
        raise FormatError("its numeric header is damaged or cut short")
    count = int(header.positive(header.find(r"Number\s+of\s+points(.*)", text), "the number of points"))
    # Velocity and displacement follow the acceleration, each starting on a new line.
    data = lines[10 : 10 + math.ceil(count / _PER_LINE)] if integers[34] else lines[10:]
    dt_s = header.positive(header.find(r"(?:intervals\s+of|data\s+at)(.*)", text), "the sampling interval")
    if abs(reals[25] - dt_s) < 0.001:
        dt_s = float(reals[25])
    scale = units.acceleration_scale(
        header.require(r"Acceleration:\s*peak\s*[-\d.]+\s*(\S+)", text, "the unit")
    )
    label = header.require(r"^[ \t]*Component\s+(\S+)", text, "the component")
    start = header.instant(*integers[[8, 9, 18, 19, 38]], integers[39] / 1000)
    return Trace(
        format="GeoNet",
        station=header.require(r"^[ \t]*Site\s+(\S+)", text, "the station"),
        event=header.find(r"accelerogram\s+(\S+)", text),
        label=label,
        axis=axis_of(label),
        values=read_block(data, _WIDTH),
        scale=scale * float(header.find(rf"units\s+of\s+({NUMBER})", text) or 1),
        dt_s=dt_s,
        # Filtering pads the record with samples before its first.
        start_utc=start and start - timedelta(seconds=integers[31] * dt_s),
        earthquake=_earthquake(text),
        place=header.coordinates(header.find(r"^[ \t]*Site\s+\S+(.*)", text)),
        filtered=text.lstrip().lower().startswith("corrected"),
        stated_count=count,
        stated_duration_s=header.leading_number(header.find("Duration(.*)", text)),
        stated_peak=header.find(rf"Acceleration:\s*peak\s*({NUMBER})", text),
        stated_peak_scale=scale,
    )


def _earthquake(text: str) -> Earthquake | None:
    line = header.find(r"^[ \t]*Epicentre(.*)", text)
    return earthquake(
        header.parse_instant(header.find(r"^[ \t]*(\d{4} +[A-Z]+ +\d+ +\d+:.*)", text)),
        magnitude_in(header.find(r"Depth.*?km(.*)", line)),
        header.coordinates(line),
        header.leading_number(header.find("Depth(.*)", line)),
    )
