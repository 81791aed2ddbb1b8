"""Says where recomputed numbers differ from stored ones."""

import math
from collections.abc import Iterator

from engine.motion.aligned import COMPONENTS
from engine.motion.rotation import angle_between
from engine.processing.summary import Summary

# Wide enough for another machine's rounding, and far inside any offset's range.
_RELATIVE = 0.005
_ABSOLUTE = {"cm": 0.1, "cm/s": 0.1, "s": 0.02}
_DEGREES = 0.5

_Number = tuple[str, float | None, str]


def differences(stored: Summary, recomputed: Summary) -> tuple[str, ...]:
    """One sentence for each number that has moved, with both values; empty if none has."""
    sentences = [
        f"The {name} was {_shown(old, unit)} and is now {_shown(new, unit)}."
        for (name, old, unit), (_, new, _) in zip(_numbers(stored), _numbers(recomputed), strict=True)
        if not _agree(old, new, unit)
    ]
    if stored.quality.status != recomputed.quality.status:
        sentences.append(
            f'The verdict was "{stored.quality.status}" and is now "{recomputed.quality.status}".'
        )
    # Numbers stored without a finding have none to differ from.
    if stored.quality.finding not in (None, recomputed.quality.finding):
        sentences.append(
            f'The finding was "{stored.quality.finding}" and is now "{recomputed.quality.finding}".'
        )
    return tuple(sentences)


def _numbers(summary: Summary) -> Iterator[_Number]:
    for component in COMPONENTS:
        low, high = getattr(summary.offset_range_cm, component) or (None, None)
        yield f"{component} offset", getattr(summary.offset_cm, component), "cm"
        yield f"width of the {component} offset's range", None if low is None else high - low, "cm"
    fling, vertical = summary.fling, summary.vertical_fling
    yield "fling amplitude", fling.amplitude_cm if fling else None, "cm"
    yield "fling azimuth", fling.azimuth_deg if fling else None, "deg"
    yield "fling centre", fling.center_s if fling else None, "s"
    yield "fling width", fling.width_s if fling else None, "s"
    yield "vertical fling", vertical.amplitude_cm if vertical else None, "cm"
    yield "dynamic PGV", summary.dynamic.pgv_cm_s, "cm/s"
    yield "azimuth of the dynamic PGV", summary.dynamic.pgv_azimuth_deg, "deg"


def _agree(old: float | None, new: float | None, unit: str) -> bool:
    if old is None or new is None:
        return old is new
    if unit == "deg":
        return angle_between(old, new) <= _DEGREES
    return math.isclose(old, new, rel_tol=_RELATIVE, abs_tol=_ABSOLUTE[unit])


def _shown(value: float | None, unit: str) -> str:
    if value is None:
        return "absent"
    return f"{value:.1f}°" if unit == "deg" else f"{value:.{2 if unit == 's' else 1}f} {unit}"
