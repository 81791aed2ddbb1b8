"""Taiwan CWB/CWA text: `#Key: value` lines, then time and the components, 10 columns each."""

import re
from datetime import datetime

from engine.formats.content import Content
from engine.formats.parsing import header
from engine.formats.parsing.raw_channel import Trace, counted
from engine.formats.parsing.stated_earthquake import earthquake, magnitude_in
from engine.formats.parsing.timebase import stated_time_base
from engine.motion import units
from engine.motion.axis_labels import Axis, axis_of, horizontal
from engine.tables.fortran_numbers import NUMBER, field_width, read_columns


def detect(content: Content) -> bool:
    return content.opens_with("# *Station *Code") and content.opens_with(
        "# *(Data *Sequence|Instrument *Kind)"
    )


def read(content: Content) -> list[Trace]:
    text, lines = header.split_after(r"^[ \t]*#.*+(?=\s++[-+.\d])", content.text, "any samples")
    fields = header.Fields(text)
    components = re.findall(r"(\w+) *\(([-+])\)", fields.starting("datasequence"))
    if not components:
        raise header.missing("the order of its columns (#DataSequence)")
    rate = header.positive(fields.starting("samplerate"), "the sample rate")
    scale = units.to_cm_s2(header.require(r"^([^\s.]+)", fields.starting("amplitudeunit"), "the unit"))
    length_s = header.leading_number(fields.starting("recordlength"))
    table = read_columns(lines, len(components) + 1, field_width(fields.get("data", "")) or 10)
    rows, warnings = counted(table.T, round(length_s * rate) if length_s else None, components[0][0])
    times, mismatch = stated_time_base(rows[:, 0], rate)
    event = earthquake(
        _time("Origin", text),
        magnitude_in(fields.starting("magnitude")),
        (
            header.leading_number(fields.starting("epicenterlat")),
            header.leading_number(fields.starting("epicenterlon")),
        ),
        header.leading_number(fields.starting("depth")),
    )
    return [
        Trace(
            format="Taiwan CWB",
            station=header.require("(.+)", fields.starting("stationcode"), "the station"),
            label=label,
            axis=_axis(label, sign),
            values=values,
            times=times,
            scale=scale,
            dt_s=times.dt_s,
            start_utc=_time("Start", text),
            earthquake=event,
            place=(
                header.leading_number(fields.starting("stationlatitude")),
                header.leading_number(fields.starting("stationlongitude")),
            ),
            stated_peak=_peak(fields.starting(f"amplitudemax{label.lower()}")),
            stated_peak_scale=scale,
            warnings=warnings + mismatch,
        )
        for (label, sign), values in zip(components, rows.T[1:], strict=True)
    ]


def _time(name: str, text: str) -> datetime | None:
    """UTC unless the key names a zone, as in `#StartTime(GMT+08)`."""
    zone_h = float(header.find(rf"{name} *Time *\((?:GMT|UTC?) *([-+]\d+)", text) or 0)
    return header.parse_instant(header.find(rf"{name} *Time *(?:\(.*?\))? *:(.*)", text), zone_h)


def _axis(label: str, sign: str) -> Axis:
    axis = axis_of(label)
    if sign == "+":
        return axis
    if axis.azimuth_deg is None:
        return Axis(axis.vertical, down=axis.vertical and not axis.down)
    return horizontal(axis.azimuth_deg - 180)


def _peak(extremes: str) -> str:
    values: list[str] = re.findall(NUMBER, extremes)
    return max(values, key=lambda value: abs(header.leading_number(value) or 0), default="")
