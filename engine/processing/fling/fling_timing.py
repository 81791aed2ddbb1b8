"""Whether the fling comes before, with or after the main velocity pulse."""

from typing import Literal

import numpy as np

from engine.support.arrays import FloatArray

Timing = Literal["before", "with", "after"]

_STRONG_LOBE = 0.5


def fling_timing(fling_displacement: FloatArray, dynamic_velocity: FloatArray) -> Timing:
    """Compares the fling's 10-90 % rise with the main pulse; each is given along its own direction."""
    progress = fling_displacement * np.sign(fling_displacement[-1])
    rise_start, rise_end = (int(np.argmax(progress >= share * progress[-1])) for share in (0.1, 0.9))
    pulse_start, pulse_end = _main_pulse(dynamic_velocity)
    if rise_end < pulse_start:
        return "before"
    return "after" if rise_start > pulse_end else "with"


def _main_pulse(velocity: FloatArray) -> tuple[int, int]:
    """The half cycle holding the peak, with each neighbour that reaches half of that peak."""
    starts = np.concatenate([[0], np.flatnonzero(np.diff(np.signbit(velocity))) + 1])
    peaks = np.maximum.reduceat(np.abs(velocity), starts)
    main = int(np.argmax(peaks))
    strong = [
        lobe
        for lobe in (main - 1, main, main + 1)
        if 0 <= lobe < len(peaks) and peaks[lobe] >= _STRONG_LOBE * peaks[main]
    ]
    ends = np.append(starts[1:], len(velocity))
    return int(starts[strong[0]]), int(ends[strong[-1]])
