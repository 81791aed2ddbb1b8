"""Ecuador's RENAC (IG-EPN): labelled lines, with or without `#`, then one channel, several to a line."""

import re
from datetime import datetime

import numpy as np

from engine.formats.content import Content
from engine.formats.parsing import header
from engine.formats.parsing.raw_channel import Place, Trace
from engine.formats.parsing.stated_earthquake import earthquake, magnitude_in
from engine.formats.readers.latin_america import spanish_header
from engine.motion.axis_labels import axis_of
from engine.support.input_problems import not_acceleration
from engine.tables.fortran_numbers import NUMBER, read_block


def detect(content: Content) -> bool:
    return (
        content.opens_with(r"#? *Frecuencia\s+de\s+muestreo")
        and content.opens_with(r"#? *Componente *:")
        and content.opens_with(r"#? *(?:C.{1,2}digo\s+)?Evento *:")
    )


def read(content: Content) -> list[Trace]:
    text, lines = header.split_before_numbers(content.text, after="Componente")
    # Such files state their unit as cm/s^2 all the same.
    if other := header.find(r"Archivo de (velocidad|desplazamiento)", text):
        raise not_acceleration("velocity" if other.lower() == "velocidad" else "displacement")
    fields, values = spanish_header.fields_of(text), read_block(lines)
    # NaN fills the last line.
    values = values[: len(values) - np.count_nonzero(np.cumprod(np.isnan(values[:-10:-1])))]
    label = header.require(r"(\w+)", fields.starting("componente"), "the component")
    code = fields.starting("evento", "codigoevento")
    # The earliest layout gives the earthquake's time only in its code, as 201604162358.
    coded = header.parse_instant(re.sub(r"^(\d{8})(\d{4})$", r"\1 \g<2>00", code))
    origin = header.parse_instant(
        fields.starting("tiempodeorigen") or header.find(r"Fecha/Hora.*?\) *:(.*)", text)
    )
    return [
        Trace(
            format="Ecuador RENAC",
            station=header.require(r"(\w+)", fields.starting("estacion", "nombredelaesta"), "the station"),
            event=code,
            label=label,
            axis=axis_of(label),
            values=values,
            scale=spanish_header.scale(fields.starting("unidades"), content.options.units),
            dt_s=1 / spanish_header.positive(fields.starting("frecuenciademuestreo"), "the sample rate"),
            start_utc=_start(fields, coded),
            earthquake=earthquake(
                origin or coded,
                magnitude_in(fields.starting("magnitud")),
                _place(fields.starting("latitudlongituddelevento", "coordenadasdelsismo")),
                spanish_header.number(fields.starting("profundidad")),
                time_to_minute=coded is not None and origin is None,
            ),
            place=_place(fields.starting("latitudlongituddelaesta", "coordenadasdelaesta")),
            filtered=bool(header.leading_number(header.find(r"lfc *:(.*)", text).replace(",", " "))),
            stated_count=header.count(fields.starting("numerototal")),
        )
    ]


def _place(text: str) -> Place:
    numbers = re.findall(NUMBER, text)
    return spanish_header.place(*numbers) if len(numbers) == 2 else (None, None)


def _start(fields: header.Fields, origin: datetime | None) -> datetime | None:
    """Where the date is the earthquake's, the record may start on the day after or before."""
    if stated := fields.starting("tiempodereferencia", "horadelaprimera"):
        return header.parse_instant(stated)
    start = header.parse_instant(f"{fields.starting('fechadelevento')} {fields.starting('horadelregistro')}")
    return header.on_nearest_day(start, origin)
