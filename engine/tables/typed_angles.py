"""Latitudes and longitudes as people type them."""

import re
import unicodedata
from typing import Literal

Halves = Literal["NS", "EW"]

_HEMISPHERES = {
    word: letter
    for letter, words in (
        ("N", "n north norte nord 北緯 北纬"),
        ("S", "s south sur sul sud 南緯 南纬"),
        ("E", "e east este leste est 東経 東經 东经"),
        # O is west in Spanish, Portuguese and French.
        ("W", "w o west oeste ouest ovest 西経 西經 西经"),
    )
    for word in words.split()
}
_PART = r"\d{1,3}(?:[.,]\d*)?|[.,]\d+"
_HALF = "|".join(sorted(_HEMISPHERES, key=len, reverse=True))
_ANGLE = re.compile(
    rf"""(?:(?P<before>{_HALF})\.?\ ?)?(?P<sign>[-+]?)\ ?
    (?P<degrees>{_PART})(?![\d.,])\ ?(?:[°度˚*]|deg(?:rees?|\.)?|d)?
    (?:\ ?[-:]?\ ?(?P<minutes>{_PART})(?![\d.,])\ ?(?:['分]|min\.?|(?P<lettered>m))?
    (?:\ ?[-:]?\ ?(?P<seconds>{_PART})\ ?(?:"|''|秒|sec\.?|(?(lettered)s|"))?)?)?
    \ ?\(?(?P<after>{_HALF})?\)?\.?""",
    re.VERBOSE,
)
_MARKS = str.maketrans(
    {"º": "°", "−": "-", "–": "-"} | dict.fromkeys("′’‘´`", "'") | dict.fromkeys("″”“", '"')
)


def parse_angle(text: str, halves: Halves) -> float | None:
    """Signed degrees from `24.15`, `24,15`, `24°06.5'N`, `S 33 27 10` or `70:15:00 O`; else None."""
    written = _match(text)
    if not written or (written["before"] and written["after"]):
        return None
    half = hemisphere(text)
    parts = [written[name].replace(",", ".") for name in ("degrees", "minutes", "seconds") if written[name]]
    values = [float(part) for part in parts]
    if half not in halves or any("." in part for part in parts[:-1]) or max(values[1:], default=0) > 60:
        return None
    size: float = sum(value / 60**power for power, value in enumerate(values))
    return -size if written["sign"] == "-" or half in ("S", "W") else size


def parse_position(text: str, longitude_first: bool = False) -> tuple[float, float] | None:
    """Latitude and longitude from one piece of text, if it divides in just one way. Letters fix the order."""
    text = text[:200].strip(' ()[]"')
    for gap in (r"[;/\t]|, ", r",", r" +|(?<=[NSEW])(?=\d)"):
        halves = [(text[: at.start()], text[at.end() :]) for at in re.finditer(gap, text)]
        # `24 30 120 45` divides in the middle.
        alike = [
            pair
            for pair in halves
            if all(map(hemisphere, pair)) or len({len(re.findall(r"[\d.,]+", half)) for half in pair}) == 1
        ]
        found = {pair for one, other in alike if (pair := _pair(one, other, longitude_first))}
        if len(found) > 1:
            found = {
                _pair(a, b, longitude_first) or (0, 0) for a, b in alike if hemisphere(a) and hemisphere(b)
            }
        if len(found) == 1:
            return found.pop()
    return None


def _pair(one: str, other: str, longitude_first: bool) -> tuple[float, float] | None:
    for north, east in [(one, other), (other, one)][:: -1 if longitude_first else 1]:
        latitude, longitude = parse_angle(north, "NS"), parse_angle(east, "EW")
        if latitude is not None and longitude is not None:
            return latitude, longitude
    return None


def hemisphere(text: str) -> str:
    """N, S, E or W if the angle names one."""
    written = _match(text)
    return _HEMISPHERES.get(written["before"] or written["after"], "") if written else ""


def _match(text: str) -> re.Match[str] | None:
    plain = unicodedata.normalize("NFKC", text[:200].translate(_MARKS))
    return _ANGLE.fullmatch(" ".join(plain.lower().split()))
