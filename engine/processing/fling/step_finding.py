"""Decides whether one direction holds a fling step, and fits it."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from engine.motion.traces import Traces
from engine.processing.fling.tanh import PEAK_ACCELERATION_FACTOR
from engine.processing.fling.tanh_fit import StepFit, fit_step
from engine.processing.recipe import StepChoice
from engine.support.arrays import FloatArray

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
    """The step in single-row traces. `doubt` says why there is no fling to fit, if there is none."""
    if why_none := why_left_in(choice, doubt):
        return StepOutcome(None, np.zeros(len(time_s)), why_none)
    fit = fit_step(time_s, traces.displacement, choice, _narrowest(offset_cm, traces))
    return StepOutcome(fit, fit.step.acceleration(time_s))


def why_left_in(choice: StepChoice, doubt: str) -> str:
    """Why no step is removed; empty if one is. The user's word goes before any doubt."""
    if choice.present is False:
        return "it is switched off"
    locked = any(value is not None for value in (choice.amplitude_cm, choice.center_s, choice.width_s))
    return "" if choice.present or locked else doubt


def width_warnings(horizontal: StepOutcome | None, vertical: StepOutcome | None) -> Iterator[str]:
    for name, outcome in (("horizontal", horizontal), ("vertical", vertical)):
        if outcome is not None and outcome.fit is not None and outcome.fit.at_width_limit:
            yield f"The record does not fix the width of the {name} step: it stands at a limit of the fit."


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
