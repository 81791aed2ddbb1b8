"""Remarks on what a recipe has made of a record."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from engine.motion.aligned import Motion
from engine.motion.rotation import rotation_to
from engine.motion.traces import Traces
from engine.processing.baseline.corrections import OffsetEstimate, Windows
from engine.processing.baseline.tail import settled_offset, tail_start_s
from engine.processing.recipe import Recipe
from engine.processing.verdict.offset_bounds import GROUPS, OffsetBounds
from engine.processing.verdict.quality import Component, Evidence
from engine.processing.verdict.remarks import ALLOWED_FOR, Remark
from engine.processing.verdict.wording import in_cm

_COMPONENTS: dict[str, Component] = {"horizontal": "horizontal", "vertical": "up"}
_NOTABLE_LEFTOVER, _LARGE_LEFTOVER = 0.05, 0.2
"""Shares of the offset. A tanh is not the ground's own shape, so it always leaves a little."""


@dataclass(frozen=True, eq=False)
class Edited:
    """The parts of a result that are judged."""

    recipe: Recipe
    motion: Motion
    windows: Windows
    estimate: OffsetEstimate
    bounds: OffsetBounds
    corrected: Traces
    fling: Traces
    axis_deg: float
    wavelet_warnings: tuple[str, ...]


def recipe_remarks(result: Edited) -> Iterator[Remark]:
    for group in GROUPS:
        yield from _outside_range(result, group)
        yield from _leftover_offset(result, group)
    yield from (Remark(text, Evidence("displacement")) for text in result.wavelet_warnings)


def _in_the_tail(result: Edited) -> tuple[float, float]:
    return round(tail_start_s(result.motion, result.windows), 2), round(result.motion.end_s, 2)


def _outside_range(result: Edited, group: str) -> Iterator[Remark]:
    bounds = result.bounds
    excess = (bounds.offset_cm - result.estimate.offset_cm) * GROUPS[group]
    distance = float(np.linalg.norm(excess))
    if distance <= bounds.negligible_cm:
        return
    axis = excess / distance
    if distance > math.hypot(result.estimate.half_range_cm(axis), bounds.half_cm(axis * bounds.given)):
        yield Remark(
            f"The {group} offset from the chosen correction is {in_cm(distance)} from the automatic one, "
            "outside its 90 % range.",
            Evidence("displacement", _COMPONENTS[group]),
        )


def _leftover_offset(result: Edited, group: str) -> Iterator[Remark]:
    rows, bounds = GROUPS[group], result.bounds
    removed = settled_offset(result.fling.displacement, result.motion, result.windows) * rows
    left = bounds.offset_cm * rows - result.fling.displacement[:, -1] * rows
    size, whole = float(np.linalg.norm(left)), float(np.linalg.norm(bounds.offset_cm * rows))
    if size <= max(bounds.negligible_cm, _NOTABLE_LEFTOVER * whole):
        return
    matters = bounds.finding_in(group) == "fling" and result.recipe.fling != "none"
    if removed.any():
        across = abs(rotation_to(result.axis_deg)[1] @ left)
        fault = "points away from" if across > size / 2**0.5 else "differs in size from"
        cause = f"The {group} fling {fault} the offset"
        matters = size > min(bounds.half_cm(left / size), _LARGE_LEFTOVER * whole)
    else:
        cause = f"No {group} step is removed"
    yield Remark(
        f"{cause}: {in_cm(size)} of permanent displacement stays in the dynamic motion.",
        Evidence("displacement", _COMPONENTS[group], _in_the_tail(result), "dynamic"),
        math.inf if matters else ALLOWED_FOR,
    )
