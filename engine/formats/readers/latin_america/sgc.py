"""Colombia's Servicio Geológico (ANC): labelled lines, a row of component names, then one column each."""

import re

from engine.formats.content import Content
from engine.formats.parsing import header
from engine.formats.parsing.raw_channel import Trace
from engine.formats.parsing.stated_earthquake import earthquake, magnitude_in
from engine.formats.readers.latin_america import spanish_header
from engine.formats.readers.latin_america.spanish_header import ACCENTED
from engine.motion.axis_labels import UNKNOWN, axis_of
from engine.tables.fortran_numbers import read_columns

_CORRECTED = (
    "The header says that the record was corrected, which may have altered its permanent displacement."
)


def detect(content: Content) -> bool:
    return content.opens_with(rf"C{ACCENTED}DIGO\s+DE\s+LA\s+ESTACI") and content.opens_with(
        r"INTERVALO\s+DE\s+MUESTREO"
    )


def read(content: Content) -> list[Trace]:
    text, lines = header.split_before_numbers(content.text, after=r"INTERVALO\s+DE\s+MUESTREO")
    fields = spanish_header.fields_of(text)
    labels = header.filled_lines(text)[-1].split()
    if any(axis_of(label) == UNKNOWN for label in labels):
        raise header.missing("the names of its columns")
    title = header.find(r"^[ \t]*SISMO\b(.*)", text)
    event = earthquake(
        header.parse_instant(header.find(r"(\d{4}[-/]\d+[-/]\d+.*)", title)),
        magnitude_in(header.find(r":\d\d(.*)", title)),
        spanish_header.place(fields.starting("latituddelevento"), fields.starting("longituddelevento")),
        spanish_header.number(fields.starting("profundidad")),
    )
    treatment = f"{fields.starting('tipodedatos')}|{fields.starting('correcciondelinea')}"
    corrected = re.search(r"(?i)(?<!NO )\b(?:CORREGID|REMOVID)", treatment) is not None
    return [
        Trace(
            format="Colombia SGC",
            station=header.require(
                rf"C{ACCENTED}DIGO\s+DE\s+LA\s+ESTACI.*?:[ \t]*(\S+)", text, "the station"
            ),
            event=title,
            label=label,
            axis=axis_of(label),
            values=values,
            scale=spanish_header.scale(fields.starting("unidades"), content.options.units),
            dt_s=spanish_header.positive(fields.starting("intervalodemuestreo"), "the sampling interval"),
            earthquake=event,
            place=spanish_header.place(
                fields.starting("latituddelaesta"), fields.starting("longituddelaesta")
            ),
            stated_count=header.count(fields.starting("numerodedatos")),
            stated_duration_s=spanish_header.number(fields.starting("duracion")),
            warnings=(_CORRECTED,) * corrected,
        )
        for label, values in zip(labels, read_columns(lines, len(labels)), strict=True)
    ]
