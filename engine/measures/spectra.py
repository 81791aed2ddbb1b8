"""Response spectra for each component, and over all horizontal directions."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from engine.errors import RecipeError
from engine.motion.aligned import UP
from engine.motion.rotation import azimuth_of
from engine.support.arrays import FloatArray, read_only
from engine.support.progress import Progress, ignore_progress

DEFAULT_PERIODS_S = read_only(np.geomspace(0.01, 20.0, 100))
DEFAULT_DAMPING = 0.05
LONGEST_PERIOD_S = 1e4
_RIGID = 1e-4  # of dt: an oscillator this stiff moves with the ground

Ordinate = Literal["psa", "psv", "sd"]
ORDINATE_UNITS: dict[Ordinate, str] = {"psa": "cm/s²", "psv": "cm/s", "sd": "cm"}
_POWERS_OF_PERIOD: dict[Ordinate, int] = {"psa": 0, "psv": 1, "sd": 2}


@dataclass(frozen=True, eq=False)
class ResponseSpectra:
    """Pseudo-spectral accelerations in cm/s², one for each period."""

    period_s: FloatArray
    damping: float
    by_azimuth: FloatArray
    """Shaped (period, 180): along each whole degree clockwise from north."""
    up: FloatArray | None
    """None if only the horizontals were given."""

    @property
    def east(self) -> FloatArray:
        return self.by_azimuth[:, 90]

    @property
    def north(self) -> FloatArray:
        return self.by_azimuth[:, 0]

    @property
    def rotd50(self) -> FloatArray:
        return np.asarray(np.median(self.by_azimuth, axis=1))

    @property
    def rotd100(self) -> FloatArray:
        return np.asarray(self.by_azimuth.max(axis=1))

    def along(self, azimuth_deg: float) -> FloatArray:
        """To the nearest degree."""
        return self.by_azimuth[:, round(azimuth_deg) % 180]

    def along_axis(self, axis: FloatArray) -> FloatArray:
        """Along a horizontal unit vector, or the vertical one."""
        return self.up if axis[UP] and self.up is not None else self.along(azimuth_of(*axis[:UP]))

    def converted(self, psa_cm_s2: FloatArray, ordinate: Ordinate) -> FloatArray:
        """PSV = PSA / ω and SD = PSA / ω², with ω = 2π / T."""
        return psa_cm_s2 * (self.period_s / (2 * math.pi)) ** _POWERS_OF_PERIOD[ordinate]


def response_spectra(
    acceleration_cm_s2: FloatArray,
    dt_s: float,
    period_s: ArrayLike = DEFAULT_PERIODS_S,
    damping: float = DEFAULT_DAMPING,
    progress: Progress = ignore_progress,
) -> ResponseSpectra:
    """From rows east, north and, if wanted, up. A period of zero gives the peak acceleration's limit."""
    from engine.measures.oscillator import Oscillators

    periods = checked_periods(period_s)
    check_damping(damping)
    horizontal = Oscillators(acceleration_cm_s2[:UP], dt_s)
    vertical = None
    if len(acceleration_cm_s2) > UP:
        vertical = Oscillators(acceleration_cm_s2[UP : UP + 1], dt_s)
    by_azimuth, up = [], []
    for done, period in enumerate(np.maximum(periods, _RIGID * dt_s).tolist()):
        progress(done, periods.size)
        by_azimuth.append(horizontal.peaks(period, damping))
        if vertical is not None:
            up.append(vertical.peak(period, damping))
    return ResponseSpectra(periods, damping, np.array(by_azimuth), None if vertical is None else np.array(up))


def checked_periods(period_s: ArrayLike) -> FloatArray:
    periods = np.array(period_s, dtype=np.float64).ravel()
    if not periods.size:
        raise RecipeError("A spectrum needs at least one period.")
    for period in periods:
        if not 0 <= period <= LONGEST_PERIOD_S:
            raise RecipeError(f"A period must be from 0 to {LONGEST_PERIOD_S:g} s, not {period:g}.")
    return periods


def check_damping(damping: float) -> None:
    if not 0 <= damping < 1:
        raise RecipeError(
            f"Damping is a fraction of critical, at least 0 and below 1 (0.05 is 5 %), not {damping:g}."
        )
