"""Array types shared by the engine."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

FloatArray = NDArray[np.float64]


def read_only(values: ArrayLike) -> FloatArray:
    """The values as float64 that cannot be written through this reference."""
    view = np.asarray(values, dtype=np.float64).view()
    view.flags.writeable = False
    return view
