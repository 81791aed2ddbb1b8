"""Directions from channel labels: `UP`, `N-S`, `360 Deg`, `S62W`, `HNE`."""

import re
from dataclasses import dataclass

from engine.motion.rotation import wrap


@dataclass(frozen=True)
class Axis:
    """The positive direction of a channel; by default a horizontal of unknown azimuth."""

    vertical: bool = False
    azimuth_deg: float | None = None
    down: bool = False


UNKNOWN = Axis()
UP = Axis(vertical=True)
DOWN = Axis(vertical=True, down=True)


def horizontal(azimuth_deg: float) -> Axis:
    return Axis(azimuth_deg=wrap(azimuth_deg)) if abs(azimuth_deg) <= 360 else UNKNOWN


# Agencies name an axis by its two ends in either order (EW, WE) and mean north, east or up as positive.
_WORDS = {
    word: axis
    for words, axis in (
        ("up u ud z v ver vert vertical vrt vt updown", UP),
        ("down dwn dn", DOWN),
        ("north n ns sn northsouth norte", horizontal(0)),
        ("east e ew we eo eastwest este", horizontal(90)),
        ("south s sur", horizontal(180)),
        ("west w oeste", horizontal(270)),
    )
    for word in words.split()
}
_ANGLE = r"(\d{1,3}(?:\.\d*)?)"


def named_axis(label: str) -> Axis | None:
    """The axis that a label spells out, or None."""
    label = label.strip().lower()
    if angle := re.fullmatch(rf"(?:az(?:imuth)?[ _=]*)?(-?{_ANGLE}) *(?:deg(?:rees?)?\.?|°)?", label):
        return horizontal(float(angle[1]))
    word = re.sub(r"[\s_/-]", "", label)
    if bearing := re.fullmatch(f"([ns]){_ANGLE}([ewo])", word):
        turn = float(bearing[2]) if bearing[3] == "e" else -float(bearing[2])
        return horizontal(wrap(turn if bearing[1] == "n" else 180 - turn))
    return _WORDS.get(word)


def seed_axis(code: str) -> Axis:
    """The nominal axis of a three-letter SEED channel code; 1, 2 and 3 say nothing."""
    return _WORDS[code[2].lower()] if re.fullmatch("[BCDEFGHMS][GHLN][ENZ]", code.upper()) else UNKNOWN


def axis_of(label: str) -> Axis:
    return named_axis(label) or seed_axis(label.strip())
