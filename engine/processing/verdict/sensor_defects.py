"""Faults of a sensor that show in its samples."""

import numpy as np

from engine.support.arrays import FloatArray

_WEAKEST_CLIP_CM_S2 = 20.0
"""Below this, equal peaks come from a coarse digitiser."""
_FEWEST_EQUAL = 3
_FEWEST_PILED = 8
_PILE_UP = 2.0
"""Samples in the top 3 % over those in the 12 % below. A sine wave gives 0.8, and an earthquake less."""
_SPIKE_CANDIDATES = 40
_SPIKE_OVER_NEIGHBOURS = 6.0
_SPIKE_HALF_WIDTH = 3
_NEIGHBOURS = 50
_SMALLEST_SPIKE = 0.02
"""As a share of the peak."""
_SMALLEST_SPIKE_CM_S2 = 2.0


def clipped_samples(acceleration_cm_s2: FloatArray) -> "np.typing.NDArray[np.intp]":
    """The samples that sit at a limit: exactly, or piled up under it as an anti-alias filter leaves them."""
    centred, found = acceleration_cm_s2 - np.median(acceleration_cm_s2), np.empty(0, np.intp)
    for side in (centred, -centred):
        peak = side.max()
        if peak < _WEAKEST_CLIP_CM_S2:
            continue
        equal, top, high = (np.flatnonzero(side >= share * peak) for share in (1 - 1e-9, 0.97, 0.85))
        if len(top) >= _FEWEST_PILED and len(top) > _PILE_UP * (len(high) - len(top)):
            found = np.append(found, top)
        elif (
            len(equal) >= _FEWEST_EQUAL and len(equal) > 2 * (side == side[side < peak].max(initial=0)).sum()
        ):
            found = np.append(found, equal)
    return found


def spike_samples(acceleration_cm_s2: FloatArray) -> list[int]:
    """Samples that leap out and straight back, far more sharply than anything near them."""
    values = acceleration_cm_s2
    sharpness = np.abs(np.diff(values, 2, prepend=values[0], append=values[-1])) / 2
    large = np.flatnonzero(
        sharpness > max(_SMALLEST_SPIKE * np.abs(values - np.median(values)).max(), _SMALLEST_SPIKE_CM_S2)
    )
    found: list[int] = []
    for index in large[np.argsort(-sharpness[large])[:_SPIKE_CANDIDATES]].tolist():
        first, last = max(index - _SPIKE_HALF_WIDTH, 0), min(index + _SPIKE_HALF_WIDTH, len(values) - 1)
        around = np.append(
            sharpness[max(first - _NEIGHBOURS, 0) : first], sharpness[last + 1 : last + _NEIGHBOURS]
        )
        alone = np.count_nonzero(_SPIKE_OVER_NEIGHBOURS * around >= sharpness[index]) < 0.1 * len(around)
        returns = abs(values[last] - values[first]) < sharpness[index]
        if alone and returns and all(abs(index - other) > _SPIKE_HALF_WIDTH for other in found):
            found.append(index)
    return sorted(found)


def spike_velocity(acceleration_cm_s2: FloatArray, spike: int, dt_s: float) -> float:
    """The area (cm/s) between a spike and the median of the samples around it."""
    near = acceleration_cm_s2[max(spike - _SPIKE_HALF_WIDTH, 0) : spike + _SPIKE_HALF_WIDTH + 1]
    return abs(float((near - np.median(near)).sum())) * dt_s


def gap_velocity(acceleration_cm_s2: FloatArray, gap: slice, dt_s: float) -> float:
    """The most (cm/s) that the filling of a gap differs from as long a stretch beside it, in area."""
    count, level = gap.stop - gap.start, acceleration_cm_s2[gap.start]
    sides = (
        acceleration_cm_s2[max(gap.start - count, 0) : gap.start],
        acceleration_cm_s2[gap.stop :][:count],
    )
    return max(float(np.ptp(np.cumsum(side - level))) for side in sides) * dt_s
