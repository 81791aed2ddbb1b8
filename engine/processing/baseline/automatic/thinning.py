"""Displacement low-passed and thinned to about a hundred points, which is all that drift can be seen in."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from engine.motion.aligned import Motion
from engine.processing.baseline.automatic.offset_constants import STEPS_IN_SHAKING
from engine.processing.baseline.corrections import Windows
from engine.processing.baseline.windows import shaking_power
from engine.support.arrays import FloatArray

_FEWEST_STEPS = 8


@dataclass(frozen=True, eq=False)
class Thinning:
    stride: int
    step_s: float
    even_s: FloatArray
    """The times of `low_passed`."""
    kept: NDArray[np.intp]
    """Which of those the models use."""
    start_s: float
    onset_s: float
    end_s: float
    """Of strong shaking."""
    duration_s: float
    has_pre_event: bool
    _edges_s: FloatArray
    _power: FloatArray

    @classmethod
    def of(cls, motion: Motion, windows: Windows) -> "Thinning":
        onset_s, end_s = windows.shaking_s
        duration_s = max(end_s - onset_s, _FEWEST_STEPS * motion.dt_s)
        stride = min(int(duration_s / STEPS_IN_SHAKING / motion.dt_s), motion.npts // (2 * _FEWEST_STEPS))
        stride = stride // 2 * 2 + 1
        step_s, even_s = stride * motion.dt_s, motion.time_s[stride:-stride:stride]
        kept, index = [], 0
        while index < len(even_s) - 1:
            kept.append(index)
            early, late = onset_s - even_s[index], even_s[index] - end_s - duration_s
            index += max(int(early / step_s / 2), 1 + int(late / step_s / 8), 1)
        times = (motion.start_s, onset_s, end_s, duration_s)
        quiet = windows.has_pre_event
        edges_s, power = shaking_power(motion)
        power = np.maximum(power - np.quantile(power, 0.05), 0)
        return cls(stride, step_s, even_s, np.array([*kept, len(even_s) - 1]), *times, quiet, edges_s, power)

    @property
    def time_s(self) -> FloatArray:
        return self.even_s[self.kept]

    def low_passed(self, row: FloatArray) -> FloatArray:
        """Under a triangle two steps wide, which adds a variance of step²/6 to any event's time."""
        stride, count = self.stride, len(self.even_s)
        blocks = row[: (count + 1) * stride].reshape(-1, stride)
        rising = np.arange(stride) / stride**2
        return np.asarray(blocks[:-1] @ rising + blocks[1:] @ (1 / stride - rising))

    def energy_by(self, time_s: FloatArray, until_s: float, exponent: float = 1.0) -> FloatArray:
        """The share of Σ power^exponent, above the noise and up to `until_s`, that is in by each time."""
        power = self._power**exponent
        # A trace of evenness keeps the shares rising where nothing shakes.
        total = np.cumsum((power + 1e-9 * (power.max() or 1.0)) * (self._edges_s[:-1] <= until_s))
        return np.asarray(np.interp(time_s, self._edges_s, np.append(0.0, total / total[-1])))
