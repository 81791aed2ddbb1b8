"""The ways a baseline may shift, as shifts of acceleration and jolts of velocity on a grid of times.

A shift a at τ adds a (t - τ)²/2 to displacement, and a jolt u adds u (t - τ).
"""

import math
from dataclasses import dataclass

import numpy as np

from engine.motion.aligned import Motion
from engine.processing.baseline.automatic.thinning import Thinning
from engine.support.arrays import FloatArray

_MOMENTS = 16
_ENERGY_EXPONENT = 0.75
"""Shifts come with the shaking, though less strictly than its energy does."""
_CREEP_TIMES = (0.4, 1.2)
"""Time constants, over the standard deviation of the energy's time."""
_PRIOR = {"one step": 0.3, "two steps": 0.3, "creep": 0.16, "random walk": 0.12, "with the energy": 0.12}


@dataclass(frozen=True, eq=False)
class DriftModel:
    time_s: FloatArray
    spans_s: FloatArray
    """How long each time of the grid stands for."""
    by_shift: FloatArray
    """[point, time]: low-passed displacement for a unit shift."""
    by_jolt: FloatArray
    shaking_share: FloatArray
    """How likely a shift is at each time."""
    energy_share: FloatArray
    center_s: float
    spread_s: float
    """The mean and standard deviation of the energy's time."""
    patterns: FloatArray
    """[time, pattern]: shifts that happen together."""
    histories: FloatArray
    """[history, pattern]: each pattern's variance, for a final shift of variance one."""
    prior: FloatArray
    """Of each history."""

    @classmethod
    def of(cls, thinning: Thinning) -> "DriftModel":
        points_s, step_s = np.append(thinning.start_s, thinning.time_s), thinning.step_s
        time_s = np.sort(np.concatenate([points_s, (points_s[1:] + points_s[:-1]) / 2]))
        edges_s = np.concatenate([time_s[:1], (time_s[1:] + time_s[:-1]) / 2, time_s[-1:]])
        until_s = thinning.end_s + thinning.duration_s
        shaking, energy = (
            np.diff(thinning.energy_by(edges_s, until_s, each)) for each in (_ENERGY_EXPONENT, 1)
        )
        center_s = float(energy @ time_s)
        spread_s = math.sqrt(energy @ ((time_s - center_s) ** 2 * (time_s < thinning.end_s))) + step_s / 2
        lag = np.maximum(thinning.time_s[:, None] - time_s, 0)
        by_shift = lag**2 / 2 + step_s**2 / 12 * np.minimum(lag / step_s, 1)
        found = _histories(time_s, edges_s, shaking, energy, spread_s, step_s)
        return cls(time_s, np.diff(edges_s), by_shift, lag, shaking, energy, center_s, spread_s, *found)

    def baseline(self, shifts: FloatArray, jolts: FloatArray, motion: Motion) -> FloatArray:
        """In cm/s² on the motion's samples, each the mean over its own interval."""
        edges_s = motion.start_s + (np.arange(motion.npts + 1) - 0.5) * motion.dt_s
        times_s = np.append(self.time_s, edges_s[-1])
        gained = np.append(0.0, np.cumsum(np.cumsum(shifts) * np.diff(times_s)))
        jolted = np.interp(
            edges_s,
            motion.start_s + np.append(0.0, np.cumsum(self.spans_s)),
            np.append(0.0, np.cumsum(jolts)),
        )
        levels: FloatArray = np.diff(np.interp(edges_s, times_s, gained) + jolted) / motion.dt_s
        # The trapezoid rule gives the first sample half the weight.
        levels[0] *= 2
        return levels


def _histories(
    time_s: FloatArray,
    edges_s: FloatArray,
    shaking: FloatArray,
    energy: FloatArray,
    spread_s: float,
    step_s: float,
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """A step's time is known only to its slot, so each comes with a second pattern that moves it in there."""
    moments_s = np.interp((np.arange(_MOMENTS) + 0.5) / _MOMENTS, np.append(0.0, np.cumsum(shaking)), edges_s)
    leeway_s = np.minimum(np.maximum(np.gradient(moments_s), step_s / 4), spread_s) / 2

    def stepping(at_s: FloatArray) -> FloatArray:
        return np.array([np.interp(at_s, time_s, unit) for unit in np.eye(len(time_s))])

    def creeping(at_s: FloatArray, constant_s: float) -> FloatArray:
        return -np.diff(np.exp(-np.maximum(edges_s[:, None] - at_s, 0) / constant_s), axis=0)

    starts = (moments_s, moments_s + leeway_s, moments_s - leeway_s)
    kinds = [
        [stepping(at) for at in starts],
        *([creeping(at, c * spread_s) for at in starts] for c in _CREEP_TIMES),
    ]
    patterns = np.hstack(
        [
            *(x for middle, late, early in kinds for x in (middle, (late - early) / 2)),
            np.eye(len(time_s)),
            energy[:, None],
        ]
    )
    index = np.eye(patterns.shape[1])
    timed = index[: len(kinds) * 2 * _MOMENTS].reshape(len(kinds), 2, _MOMENTS, -1).sum(axis=1)
    coarse = timed.reshape(len(kinds), _MOMENTS // 2, 2, -1).mean(axis=2)
    first, second = np.triu_indices(_MOMENTS // 2, 1)
    walk = shaking @ index[-1 - len(time_s) : -1]
    families = {
        "one step": timed[0],
        "two steps": (coarse[0, first] + coarse[0, second]) / 2,
        "creep": np.concatenate(coarse[1:]),
        "random walk": walk[None],
        "with the energy": index[-1:] + walk / 10,
    }
    prior = np.concatenate([np.full(len(rows), _PRIOR[name] / len(rows)) for name, rows in families.items()])
    return patterns, np.concatenate(list(families.values())), prior
