"""JMA CSV: `KEY= value` lines, a row of component names, then samples with no time or count."""

import re

from engine.formats.content import Content
from engine.formats.parsing import header
from engine.formats.parsing.raw_channel import Trace
from engine.motion import units
from engine.motion.axis_labels import axis_of
from engine.support.input_problems import FormatError
from engine.tables.numeric_block import read_table

_JST_H = 9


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
            place=(
                header.leading_number(fields.starting("lat")),
                header.leading_number(fields.starting("lon")),
            ),
            warnings=table.warnings,
        )
        for label, values in zip(labels, table.columns, strict=False)
    ]
