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


def hemisphere(text: str) -> str:
    """N, S, E or W if the angle names one."""
    written = _match(text)
    return _HEMISPHERES.get(written["before"] or written["after"], "") if written else ""


def _match(text: str) -> re.Match[str] | None:
    plain = unicodedata.normalize("NFKC", text[:200].translate(_MARKS))
    return _ANGLE.fullmatch(" ".join(plain.lower().split()))
