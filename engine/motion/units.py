"""Names of units, as files and people spell them."""

import re
from functools import lru_cache

from engine.motion.record import GRAVITY_CM_S2
from engine.support.input_problems import FormatError, not_acceleration

CM_S2_PER_UNIT = {
    "g": GRAVITY_CM_S2,
    "gal": 1.0,
    "cm/s2": 1.0,
    "m/s2": 100.0,
    "mm/s2": 0.1,
    "um/s2": 1e-4,
    "nm/s2": 1e-7,
    "in/s2": 2.54,
    "ft/s2": 30.48,
    "g/10": GRAVITY_CM_S2 / 10,
    "%g": GRAVITY_CM_S2 / 100,
    "mg": GRAVITY_CM_S2 / 1e3,
    "ug": GRAVITY_CM_S2 / 1e6,
}
_WORDS = {
    "met(?:er|re|ro)s?": "m",
    "centi": "c",
    "milli": "m",
    "micro": "u",
    "nano": "n",
    "inch(?:es)?": "in",
    "f(?:ee|oo)t": "ft",
    "(?<=[a-z])per(?=s)": "/",
    "(?<=/s)(?:squared|sq)$": "2",
}
_LENGTH = "(?:[cmun]?m|in|ft)"


@lru_cache(maxsize=256)
def canonical(unit: str) -> str:
    """`cm/s2` for `CM/SEC/SEC`, `cm/s^2`, `cm s-2`, `cm_s2` and the like."""
    unit = re.sub(r"[\s^*·.{}()\[\]]", "", unit.lower()).replace("²", "2").replace("⁻", "-")
    unit = re.sub("[µμ]", "u", unit).replace("_", "/")
    unit = re.sub(r"seconds?|secs?|seg(?:undos?)?", "s", unit)
    for word, symbol in _WORDS.items():
        unit = re.sub(word, symbol, unit)
    unit = re.sub(r"(?<=.)(/s/s|/ss|/?s-2|(?<!/)s2)$", "/s2", unit)
    unit = re.sub(r"(?<=.)/?s-1$", "/s", unit)
    return {"gals": "gal", "g's": "g", "gs": "g", "gn": "g", "m-g": "mg", "u-g": "ug"}.get(unit, unit)


def to_cm_s2(unit: str) -> float:
    """The factor from an acceleration unit to cm/s²."""
    name = canonical(unit)
    if name not in CM_S2_PER_UNIT:
        raise FormatError(f"{unit.strip()!r} is not a known unit of acceleration")
    return CM_S2_PER_UNIT[name]


def quantity_of(unit: str) -> str | None:
    """`acceleration`, `velocity` or `displacement`; None for any other unit."""
    name = canonical(unit)
    if name in CM_S2_PER_UNIT:
        return "acceleration"
    if re.fullmatch(f"{_LENGTH}/s|kine", name):
        return "velocity"
    return "displacement" if re.fullmatch(_LENGTH, name) else None


def acceleration_scale(unit: str) -> float:
    """`to_cm_s2` for the unit that a file states: one of velocity or displacement is named as such."""
    if (quantity := quantity_of(unit)) in ("velocity", "displacement"):
        raise not_acceleration(str(quantity))
    return to_cm_s2(unit)
