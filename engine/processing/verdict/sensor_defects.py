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


def clipped_samples(acceleration_cm_s2: FloatArray) -> int:
    """How many samples sit at a limit: exactly, or piled up under it as an anti-alias filter leaves them."""
    centred, count = acceleration_cm_s2 - np.median(acceleration_cm_s2), 0
    for side in (centred, -centred):
        peak = side.max()
        if peak < _WEAKEST_CLIP_CM_S2:
            continue
        equal, top, high = (int((side >= share * peak).sum()) for share in (1 - 1e-9, 0.97, 0.85))
        if top >= _FEWEST_PILED and top > _PILE_UP * (high - top):
            count += top
        elif equal >= _FEWEST_EQUAL and equal > 2 * (side == side[side < peak].max(initial=0)).sum():
            count += equal
    return count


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
        alone = len(around) and sharpness[index] > _SPIKE_OVER_NEIGHBOURS * np.quantile(around, 0.9)
        returns = abs(values[last] - values[first]) < sharpness[index]
        if alone and returns and all(abs(index - other) > _SPIKE_HALF_WIDTH for other in found):
            found.append(index)
    return sorted(found)
