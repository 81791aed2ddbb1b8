"""Lines a real record up with a simulated one, whose clocks have nothing in common."""

import numpy as np

from engine.support.arrays import FloatArray


def lag_s(
    time_s: FloatArray, velocity: FloatArray, other_time_s: FloatArray, other_velocity: FloatArray
) -> float:
    """What to add to the other's times so that both have a tenth of their ∫|v|² dt at the same moment."""

    def arrival(time: FloatArray, rows: FloatArray) -> float:
        energy = np.cumsum((rows**2).sum(axis=0))
        return float(time[np.searchsorted(energy, energy[-1] / 10)])

    return arrival(time_s, velocity) - arrival(other_time_s, other_velocity)
