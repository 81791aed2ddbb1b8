"""Newmark's rigid block, which slides one way whenever the ground accelerates harder than it can hold."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from engine.measures.yielding.inelastic import checked_values
from engine.motion.record import GRAVITY_CM_S2
from engine.support.arrays import FloatArray, read_only
from engine.support.progress import Progress, ignore_progress

DEFAULT_YIELDS_G = read_only(np.geomspace(0.01, 1.0, 41))
YIELD_RANGE_G = (1e-4, 10.0)
_SUBSTEPS = 8
_SAMPLES_AT_ONCE = 4096


@dataclass(frozen=True, eq=False)
class Sliding:
    """How far the block has slid at the last sample, for each yield acceleration."""

    yield_g: FloatArray
    as_recorded_cm: FloatArray
    """It starts when a > +yield, and so slips against the positive direction."""
    reversed_cm: FloatArray
    still_sliding: np.ndarray
    """At the last sample, in either polarity. The distance is then too small."""


def sliding_block(
    acceleration_cm_s2: FloatArray, dt_s: float, yield_g: ArrayLike, progress: Progress = ignore_progress
) -> Sliding:
    """The acceleration is linear between samples. Raises RecipeError."""
    yields = checked_values("A yield acceleration in g", yield_g, *YIELD_RANGE_G)
    acceleration = np.asarray(acceleration_cm_s2, np.float64)
    found = []
    for done, level in enumerate(yields * GRAVITY_CM_S2):
        progress(done, len(yields))
        found.append([_slide(sign * acceleration - level, dt_s) for sign in (1, -1)])
    distance, speed = np.transpose(found, (2, 1, 0))
    return Sliding(yields, distance[0], distance[1], (speed > 0).any(axis=0))


def _slide(excess: FloatArray, dt_s: float) -> tuple[float, float]:
    """Distance and last speed. With W = ∫ (a - yield) dt, the block's speed is W(t) - min W(0..t)."""
    step_s, shares = dt_s / _SUBSTEPS, (np.arange(_SUBSTEPS) + 0.5) / _SUBSTEPS
    distance = speed = 0.0
    for first in range(0, len(excess) - 1, _SAMPLES_AT_ONCE):
        piece = excess[first : first + _SAMPLES_AT_ONCE + 1]
        if speed == 0 and piece.max() <= 0:
            continue
        gained = speed + step_s * np.cumsum(piece[:-1, None] + np.diff(piece)[:, None] * shares)
        speeds = gained - np.minimum.accumulate(np.minimum(gained, 0))
        distance += step_s * float(speeds.sum() + (speed - speeds[-1]) / 2)
        speed = float(speeds[-1])
    return distance, speed
