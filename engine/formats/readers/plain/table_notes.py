"""What the titles and comments above a plain table say, such as `# dt: 0.01` or `in units of g`."""

import re
from dataclasses import dataclass
from datetime import datetime

from engine.formats.parsing import header
from engine.formats.parsing.raw_channel import Place
from engine.motion import units
from engine.tables.fortran_numbers import NUMBER, to_float

_INTERVAL = r"\b(?:dt|time[ _]step|sampling[ _]interval)(?:_s| *\(s(?:ec)?\))?"
_RATE = r"\bsampl(?:e|ing)[ _](?:rate|frequency)(?:_hz| *\(hz\))?"
# A decimal comma or a trailing letter would otherwise end the number early.
_WHOLE_NUMBER = rf"({NUMBER})(?![\d.]|,\d)"


@dataclass(frozen=True)
class Notes:
    station: str
    unit: str
    dt_s: float | None
    start_utc: datetime | None
    place: Place
    synthetic: bool
    filtered: bool


def read_notes(lines: list[str]) -> Notes:
    text = "\n".join(line.strip('",;\t ') for line in lines)
    return Notes(
        station=_value("station(?:[ _](?:code|name))?", text),
        unit=_unit(text),
        dt_s=_interval(text),
        start_utc=header.parse_instant(_value(r"start[ _]*(?:time)?[ _(]*utc\)?", text)),
        place=(_angle("lat(?:itude)?", text), _angle("lon(?:gitude)?", text)),
        synthetic=bool(header.find(r"(?<!not )\b(synthetic)\b", text)),
        filtered=_value("filtered", text).lower() in ("yes", "true"),
    )


def _value(key: str, text: str) -> str:
    return header.find(rf"^[#%/! \t]*{key} *[:=](.*)", text)


def _unit(text: str) -> str:
    """Only if all the notes agree on one: a unit may also be given for the time or a depth."""
    found = re.findall(r"(?i)\bunits?\b *(?:[:=]|of|in|are)[ \t]*([^\s,;]+)", text)
    names = {units.canonical(word.strip("\"'()[].")) for word in found}
    motions = [name for name in names if units.quantity_of(name) == "acceleration"] or [
        name for name in names if units.quantity_of(name) and not header.find("(acc)", text)
    ]
    return motions[0] if len(motions) == 1 else ""


def _interval(text: str) -> float | None:
    if step := re.search(rf"{_INTERVAL} *[:=] *{_WHOLE_NUMBER} *(ms)?", text, re.IGNORECASE):
        return to_float(step[1]) * (1e-3 if step[2] else 1) or None
    rate = re.search(rf"{_RATE} *[:=] *{_WHOLE_NUMBER}(?! *k)", text, re.IGNORECASE)
    return 1 / to_float(rate[1]) if rate and to_float(rate[1]) else None


def _angle(key: str, text: str) -> float | None:
    value = _value(rf"(?:station[ _])?{key}(?:[ _(]*deg\)?)?", text)
    return header.degrees(header.find(f"^{_WHOLE_NUMBER}", value), header.find(r"[\d °]([NSEW])\b", value))
