"""Stretches where a channel stops changing: padding at its ends, or a gap that someone filled."""

import numpy as np

from engine.support.arrays import FloatArray

_SHORTEST_S, _FEWEST_SAMPLES = 0.2, 20
_BESIDE_S = 1.0
_CHANGING = 0.5
"""The share of samples beside the stretch that change. In fewer, a coarse digitiser may rest by chance."""
_FEWEST_TURNS = 4
_ABRUPT = 0.2
"""The activity right beside the stretch, over that in the whole second. Made-up motion fades out instead."""


def still_stretches(values: FloatArray, dt_s: float) -> list[slice]:
    """Runs of equal samples that break off from live ones, on each side that they have."""
    fewest = max(round(_SHORTEST_S / dt_s), _FEWEST_SAMPLES)
    beside = max(round(_BESIDE_S / dt_s), _FEWEST_SAMPLES)
    edges = np.concatenate([[0], np.flatnonzero(np.diff(values)) + 1, [len(values)]])
    found = []
    for run in np.flatnonzero(np.diff(edges) >= fewest).tolist():
        first, end = int(edges[run]), int(edges[run + 1])
        sides = (values[max(first - beside, 0) : first][::-1], values[end : end + beside])
        live = [_is_live(side) for side in sides if len(side)]
        if live and all(live):
            found.append(slice(first, end))
    return found


def _is_live(outwards: FloatArray) -> bool:
    steps = np.diff(outwards)
    moving = steps[steps != 0]
    if len(moving) <= _CHANGING * len(steps):
        return False
    turns = np.count_nonzero(np.diff(np.sign(moving)))
    return bool(
        turns >= _FEWEST_TURNS and np.abs(steps[: len(steps) // 5]).mean() > _ABRUPT * np.abs(steps).mean()
    )
