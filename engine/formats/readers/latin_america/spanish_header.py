"""What the Andean layouts share: labels with or without accents, and a row of component names."""

import re
import unicodedata

from engine.formats.parsing import header
from engine.formats.parsing.raw_channel import Place
from engine.motion import units
from engine.support.input_problems import FormatError
from engine.tables.typed_angles import parse_angle

ACCENTED = r"(?:[a-z]|[^\x00-\x7f]{1,2}|\?)"
"""A letter in any code page, for detectors."""


def fields_of(text: str) -> header.Fields:
    """Keyed without accents. Those of `Estación`, `Código` and `Número` may be garbled by a code page."""
    text = re.sub(rf"(?i)(?<=\bc){ACCENTED}(?=digo\b)", "o", text)
    text = re.sub(rf"(?i)(?<=ci){ACCENTED}(?=n\b)", "o", text)
    text = re.sub(rf"(?i)(?<=\bn){ACCENTED}(?=mero\b)", "u", text)
    return header.Fields(unicodedata.normalize("NFKD", text))


def number(text: str) -> float | None:
    return header.leading_number(re.sub(r"^(\s*[-+]?\d+),(\d+)", r"\1.\2", text))


def positive(text: str, what: str) -> float:
    return header.positive(str(number(text)), what)


def place(latitude: str, longitude: str) -> Place:
    north, east = parse_angle(latitude, "NS"), parse_angle(longitude, "EW")
    return number(latitude) if north is None else north, number(longitude) if east is None else east


def scale(stated: str, answer: str | None) -> float:
    """cm/s² per unit, from `cm/s2` or `gal (cm/s2)`."""
    unit = stated.partition(" (")[0].strip() or answer
    if not unit:
        raise FormatError("it does not say its unit", ("units",))
    return units.acceleration_scale(unit)
