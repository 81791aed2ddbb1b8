"""Decides whether one direction holds a fling step, and fits it."""

from dataclasses import dataclass

import numpy as np

from engine.motion.traces import Traces
from engine.processing.fling.tanh import PEAK_ACCELERATION_FACTOR
from engine.processing.fling.tanh_fit import StepFit, fit_step
from engine.processing.recipe import StepChoice
from engine.support.arrays import FloatArray

SMALLEST_STEP_CM = 1.0
SMALLEST_SHARE_OF_PEAK = 0.05
NARROWEST_WIDTH_S = 0.2
"""Left free, a fit to ringing turns a zero crossing into a jump whose acceleration swamps the record."""
_PEAK_ALLOWANCE = 1.5
"""How far a fitted step's velocity or acceleration may exceed the record's own peak."""


@dataclass(frozen=True, eq=False)
class StepOutcome:
    fit: StepFit | None
    acceleration_cm_s2: FloatArray
    why_none: str = ""


def find_step(
    time_s: FloatArray, traces: Traces, offset_cm: float, choice: StepChoice, doubt: str
) -> StepOutcome:
    """The step in single-row traces. `doubt` says why the offset is not established, if it is not."""
    locked = any(value is not None for value in (choice.amplitude_cm, choice.center_s, choice.width_s))
    if choice.present is False:
        why_none = "it is switched off"
    elif choice.present or locked:
        why_none = ""
    else:
        why_none = doubt or _too_small(offset_cm, traces.displacement)
    if why_none:
        return StepOutcome(None, np.zeros(len(time_s)), why_none)
    fit = fit_step(time_s, traces.displacement, choice, _narrowest(offset_cm, traces))
    return StepOutcome(fit, fit.step.acceleration(time_s))


def _too_small(offset_cm: float, displacement_cm: FloatArray) -> str:
    if abs(offset_cm) < SMALLEST_STEP_CM:
        return f"the offset is under {SMALLEST_STEP_CM:g} cm"
    if abs(offset_cm) < SMALLEST_SHARE_OF_PEAK * np.abs(displacement_cm).max():
        return f"the offset is under {SMALLEST_SHARE_OF_PEAK * 100:g} % of the peak displacement"
    return ""


def _narrowest(offset_cm: float, traces: Traces) -> float:
    """The w at which D/(2w) or 0.385 D/w² would clearly exceed the record's peak, in s."""
    velocity, acceleration = (
        max(_PEAK_ALLOWANCE * float(np.abs(values).max()), 1e-12)
        for values in (traces.velocity, traces.acceleration)
    )
    size = abs(offset_cm)
    return max(
        NARROWEST_WIDTH_S,
        size / (2 * velocity),
        float(np.sqrt(PEAK_ACCELERATION_FACTOR * size / acceleration)),
    )
