"""What the user must be told about the choices in a recipe, beyond the record's own quality."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from engine.motion.aligned import UP
from engine.motion.rotation import rotation_to
from engine.processing.baseline.corrections import OffsetEstimate
from engine.processing.fling.step_finding import SMALLEST_STEP_CM
from engine.processing.quality import Quality
from engine.processing.recipe import BaselineChoice
from engine.processing.result import Result
from engine.support.arrays import FloatArray

_LEFTOVER_SHARE = 0.2


def offset_doubt(
    offset_cm: float, axis: FloatArray, estimate: OffsetEstimate, quality: Quality, choice: BaselineChoice
) -> str:
    """Why an offset along a unit vector is too doubtful to call a fling; empty if it is not."""
    given = [known is not None for known, part in zip(choice.known_offset_cm, axis, strict=True) if part]
    if choice.method == "known-offset" and all(given):
        return ""
    if quality.status == "unusable":
        return "the record gives no usable offset"
    if estimate.holds(offset_cm * axis):
        return "the offset cannot be told from zero"
    return ""


def with_cautions(result: Result) -> Result:
    """The result with warnings about its recipe, and a verdict no better than "check" if they bite."""
    quality = result.quality
    doubts = (
        *(result.wavelet.warnings if result.wavelet else ()),
        *_outside_range(result),
        *_leftover_offset(result),
    )
    if doubts:
        quality = Quality(
            "check" if quality.status == "good" else quality.status, (*quality.reasons, *doubts)
        )
    warnings = (*result.warnings, *_width_limits(result))
    return replace(result, quality=quality, warnings=tuple(dict.fromkeys(warnings)))


def _outside_range(result: Result) -> Iterator[str]:
    excess = result.offset_cm - result.estimate.offset_cm
    for name, rows in (("horizontal", np.array([1.0, 1.0, 0.0])), ("vertical", np.array([0.0, 0.0, 1.0]))):
        distance = float(np.linalg.norm(excess * rows))
        if distance > SMALLEST_STEP_CM and not result.estimate.holds(excess * rows):
            yield (
                f"The {name} offset from the chosen correction is {distance:.0f} cm from the automatic one, "
                "outside its 90 % range."
            )


def _leftover_offset(result: Result) -> Iterator[str]:
    if result.horizontal_step is None or result.horizontal_step.fit is None:
        return
    left = result.offset_cm[:UP] - result.fling.displacement[:UP, -1]
    size, whole = float(np.hypot(*left)), float(np.hypot(*result.offset_cm[:UP]))
    if size > max(_LEFTOVER_SHARE * whole, SMALLEST_STEP_CM):
        across = abs(rotation_to(result.axis_deg)[1] @ result.offset_cm)
        cause = "points away from the offset" if across > size / 2**0.5 else "differs in size from the offset"
        yield f"The fling {cause}: {size:.0f} cm of permanent displacement stays in the dynamic motion."


def _width_limits(result: Result) -> Iterator[str]:
    for name, outcome in (("horizontal", result.horizontal_step), ("vertical", result.vertical_step)):
        if outcome is not None and outcome.fit is not None and outcome.fit.at_width_limit:
            yield f"The record does not fix the width of the {name} step: it stands at a limit of the fit."
