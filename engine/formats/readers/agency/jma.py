"""JMA CSV: `KEY= value` lines, a row of component names, then samples with no time or count."""

import re
from datetime import UTC, datetime, timedelta

from engine.formats.content import Content
from engine.formats.parsing import header
from engine.formats.parsing.raw_channel import Trace
from engine.formats.parsing.stated_earthquake import earthquake
from engine.motion import units
from engine.motion.axis_labels import axis_of
from engine.motion.earthquake import Earthquake
from engine.support.input_problems import FormatError
from engine.tables.numeric_block import read_table

_JST_H = 9
_SPREADSHEET_EPOCH = datetime(1899, 12, 30, tzinfo=UTC)


def detect(content: Content) -> bool:
    return content.opens_with("SITE CODE *=")


def read(content: Content) -> list[Trace]:
    table = read_table(content.text)
    # A spreadsheet pads the short rows with delimiters.
    fields = header.Fields("\n".join(line.strip('",;\t ') for line in table.above), "=")
    labels = re.findall(r"[A-Za-z][-\w]*", table.above[-1])
    if "=" in table.above[-1] or len(labels) > len(table.columns):
        raise FormatError("its columns do not match its row of component names")
    return [
        Trace(
            format="JMA CSV",
            station=header.require("^((?a:[0-9A-Z])+)|$", fields.starting("sitecode"), "the station"),
            label=label,
            axis=axis_of(label),
            values=values,
            scale=units.acceleration_scale(header.require("^([^(]+)", fields.starting("unit"), "the unit")),
            dt_s=1 / header.positive(fields.starting("samplingrate"), "the sample rate"),
            start_utc=header.parse_instant(fields.starting("initialtime"), _JST_H),
            earthquake=_earthquake(fields.starting("sitecode")),
            place=(
                header.leading_number(fields.starting("lat")),
                header.leading_number(fields.starting("lon")),
            ),
            warnings=table.warnings,
        )
        for label, values in zip(labels, table.columns, strict=False)
    ]


def _earthquake(line: str) -> Earthquake | None:
    """After the site: latitude, longitude, depth, magnitude, and local time as a spreadsheet's day count."""
    cells = [*re.split(r"[,;\t]", line)[1:6], *[""] * 5]
    latitude, longitude, depth, magnitude, days = map(header.leading_number, cells[:5])
    time = None
    if days and 10_000 < days < 100_000:
        time = _SPREADSHEET_EPOCH + timedelta(seconds=round(days * 86_400, 1), hours=-_JST_H)
    return earthquake(time, magnitude, (latitude, longitude), depth)
