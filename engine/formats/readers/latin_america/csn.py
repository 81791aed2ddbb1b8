"""Chile's Centro Sismológico Nacional: six `#` lines, then one value per line. One channel per file."""

import re

from engine.formats.content import Content
from engine.formats.parsing import header
from engine.formats.parsing.raw_channel import Trace
from engine.formats.readers.latin_america import spanish_header
from engine.motion.axis_labels import axis_of
from engine.tables.fortran_numbers import read_block


def detect(content: Content) -> bool:
    return content.opens_with(r"#\s*Tasa\s+de\s+muestreo") and content.opens_with(r"#.*Componente *:")


def read(content: Content) -> list[Trace]:
    text, lines = header.split_before_numbers(content.text, after="Componente")
    fields = spanish_header.fields_of(re.sub(r"(?i)[ \t](?=(?:Componente|Longitud) *:)", "\n", text))
    label = header.require(r"(\S+)", fields.starting("componente"), "the component")
    return [
        Trace(
            format="Chile CSN",
            station=header.require(r"(\S+)", fields.starting("estacion"), "the station"),
            sensor=label[:2] if len(label) == 3 else "",
            label=label,
            axis=axis_of(label),
            values=read_block(lines),
            scale=spanish_header.scale(fields.starting("unidades"), content.options.units),
            dt_s=1 / spanish_header.positive(fields.starting("tasademuestreo"), "the sample rate"),
            # Despite its name, this is the time of the first sample.
            start_utc=header.parse_instant(fields.starting("tiempodeorigen")),
            place=spanish_header.place(fields.starting("latitud"), fields.starting("longitud")),
            stated_count=header.count(fields.starting("numerototal")),
        )
    ]
