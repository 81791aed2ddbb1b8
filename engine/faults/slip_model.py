"""A fault with slip on it, published or solved for."""

import math
from dataclasses import dataclass

import numpy as np

from engine.faults.geometry import Fault
from engine.faults.patches import Patches
from engine.support.arrays import FloatArray

CRUSTAL_RIGIDITY_PA = 3e10


@dataclass(frozen=True, eq=False)
class SlipModel:
    fault: Fault
    """The planes. The patches share its local frame."""
    patches: Patches
    slip_m: FloatArray
    rake_deg: FloatArray
    """Of the hanging wall, anticlockwise from the strike: 0 is left-lateral and 90 reverse."""
    moment_n_m: float
    warnings: tuple[str, ...] = ()

    @property
    def magnitude(self) -> float:
        return moment_magnitude(self.moment_n_m)

    @property
    def slip_vectors_m(self) -> FloatArray:
        """[patch, (along strike, up the dip)]."""
        rake = np.radians(self.rake_deg)
        return np.stack([self.slip_m * np.cos(rake), self.slip_m * np.sin(rake)], axis=1)


def moment_magnitude(moment_n_m: float) -> float:
    """Mw = 2/3 (log10 M0 - 9.1); minus infinity where nothing slips."""
    return 2 / 3 * (math.log10(moment_n_m) - 9.1) if moment_n_m else -math.inf
