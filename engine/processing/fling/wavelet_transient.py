"""Finds the baseline error in the low band, from what the band does once the ground has settled.

Settled ground leaves a parabola in displacement, d = D + u (t - tc) + a (t - ta)² / 2: its offset D, a
velocity jump u at the centre tc of the shaking, and a lasting shift a of the baseline from a time ta.
No zero crossing is needed, so the strength of the drift does not matter.
"""

import math
from dataclasses import dataclass

import numpy as np

from engine.motion.record import GRAVITY_CM_S2
from engine.motion.rotation import azimuth_of
from engine.support.arrays import FloatArray

_EARLIEST_ENERGY = 0.75  # the ground is not taken as settled before this share of the shaking
_SHIFT_ENERGY = (0.001, 0.999)  # the part of the shaking in which the baseline is expected to shift
_FIT_DURATIONS = 4.0  # the fit covers this many 5-95 % durations of shaking,
_FIT_PERIODS = 6.0  # or this many cutoff periods if that is longer,
_SHORTEST_FIT_PERIODS = 3.0  # and reaches back before the settling time rather than cover fewer than these
_MOST_TRIALS = 32


@dataclass(frozen=True)
class Shaking:
    """When the high band's energy arrives."""

    center_s: float
    spread_s: float
    """The standard deviation about the centre."""
    duration_s: float
    mostly_over_s: float
    span_s: tuple[float, float]

    @classmethod
    def from_power(cls, time_s: FloatArray, power: FloatArray) -> "Shaking":
        weights = power / power.sum() if power.any() else np.full(power.size, 1 / power.size)
        center = float(weights @ time_s)
        shares = (0.05, 0.95, _EARLIEST_ENERGY, *_SHIFT_ENERGY)
        early, late, mostly, first, last = map(float, time_s[np.searchsorted(np.cumsum(weights), shares)])
        return cls(center, math.sqrt(weights @ (time_s - center) ** 2), late - early, mostly, (first, last))


@dataclass(frozen=True, eq=False)
class Transient:
    """The baseline error of the two horizontals (vectors east, north) or of the vertical."""

    time_s: float
    """When the baseline shifts."""
    shift_cm_s2: FloatArray
    jump_cm_s: FloatArray
    """The velocity error that the shift does not explain."""
    settled_s: float
    """From when the ground is taken to be at rest."""
    offset_cm: FloatArray
    doubt_cm: float
    """A rough size for the offset's error, good for a warning and not for a range."""
    has_tail: bool
    """False if too little of the record follows the settling time."""

    @property
    def tilt_deg(self) -> float:
        """asin(|shift| / g); only a horizontal shift is a tilt."""
        return math.degrees(math.asin(min(float(np.linalg.norm(self.shift_cm_s2)) / GRAVITY_CM_S2, 1.0)))

    @property
    def tilt_azimuth_deg(self) -> float:
        """The direction of a horizontal shift."""
        return azimuth_of(*self.shift_cm_s2)


@dataclass(frozen=True, eq=False)
class _Fit:
    settled_s: float
    terms: FloatArray
    """Rows: the parabola's value, slope and curvature at the centre of the shaking."""
    error_cm: float
    has_tail: bool


def locate_transient(
    time_s: FloatArray, displacement: FloatArray, shaking: Shaking, period_s: float, settled_s: float | None
) -> Transient:
    """From low-band displacement (rows, times), which may be thinned to a few samples a cutoff period.

    Left open, the settling time is the one whose parabola is surest when carried back to the shaking: an
    early one suffers from motion that is still going on, and a late one from the distance.
    """
    if settled_s is None:
        first = min(shaking.mostly_over_s + period_s / 2, float(time_s[-1]))
        last = (first + time_s[-1]) / 2
        # Steps that grow from the first trial do not depend on where the record happens to end.
        growth = np.arange(_MOST_TRIALS)
        trials = first + max(period_s / 4, shaking.duration_s / 24) * (growth + growth**3 / 200)
        trials = trials[trials <= last]
    else:
        trials = np.array([settled_s])
    fits = [_fit(time_s, displacement, shaking, period_s, float(trial)) for trial in trials]
    fit = min(fits, key=lambda trial: trial.error_cm)
    level, slope, shift = fit.terms
    lag = _shift_lag(time_s, displacement, shaking, fit)
    jump = slope + shift * lag
    timing_error = np.linalg.norm(jump) * shaking.spread_s + np.linalg.norm(shift) * shaking.spread_s**2 / 2
    return Transient(
        time_s=shaking.center_s + lag,
        shift_cm_s2=shift,
        jump_cm_s=jump,
        settled_s=fit.settled_s,
        offset_cm=level - shift * lag**2 / 2,
        doubt_cm=math.hypot(fit.error_cm, timing_error / 2),
        has_tail=fit.has_tail,
    )


def transient_acceleration(transient: Transient, shaking: Shaking, time_s: FloatArray) -> FloatArray:
    """The shift as a step, and the jump as a smooth bump about the centre of the shaking, in cm/s²."""
    dt_s = float(time_s[1] - time_s[0])
    step = np.clip((time_s - transient.time_s) / dt_s + 0.5, 0, 1)
    room = min(shaking.center_s - time_s[0], time_s[-1] - shaking.center_s)
    phase = (time_s - shaking.center_s) / max(min(shaking.spread_s, room), 2 * dt_s)
    bump = np.maximum(1 - phase**2, 0) ** 2
    bump /= bump.sum() * dt_s
    return np.asarray(np.outer(transient.shift_cm_s2, step) + np.outer(transient.jump_cm_s, bump))


def _fit(
    time_s: FloatArray, displacement: FloatArray, shaking: Shaking, period_s: float, settled_s: float
) -> _Fit:
    shortest = min(_SHORTEST_FIT_PERIODS * period_s, (time_s[-1] - time_s[0]) / 2)
    start = min(settled_s, time_s[-1] - shortest)
    end = start + max(_FIT_DURATIONS * shaking.duration_s, _FIT_PERIODS * period_s)
    inside = slice(min(np.searchsorted(time_s, start), time_s.size - 3), np.searchsorted(time_s, end) + 1)
    time, values = time_s[inside], displacement[:, inside].T
    middle, half = (time[-1] + time[0]) / 2, (time[-1] - time[0]) / 2
    x = (time - middle) / half
    # Tapered, so that a half cycle of ringing at either end does not count as drift.
    weights = np.sin(np.pi * (np.arange(x.size) + 0.5) / x.size)
    design = np.vander(x, 3, increasing=True)
    weighted = design.T * weights / weights.sum()
    inverse = np.linalg.inv(weighted @ design)
    coefficients = inverse @ (weighted @ values)
    misfit = weights @ ((design @ coefficients - values) ** 2).sum(axis=1) / weights.sum()
    back = (shaking.center_s - middle) / half
    carried = np.array([[1, back, back**2], [0, 1 / half, 2 * back / half], [0, 0, 2 / half**2]])
    # The low band holds about two independent values in each cutoff period.
    variance = misfit * (carried[0] @ inverse @ carried[0]) * period_s / (4 * half)
    terms = carried @ coefficients
    # A baseline that shifts only after the settling time has bent the start of the parabola.
    overlap = max(shaking.center_s + _least_drift_lag(terms, shaking, shaking.span_s[1]) - start, 0.0)
    error_cm = math.sqrt(variance) + float(np.linalg.norm(terms[2])) * overlap**2 / 2
    return _Fit(settled_s, terms, error_cm, bool(start == settled_s))


def _least_drift_lag(terms: FloatArray, shaking: Shaking, latest_s: float) -> float:
    """Seconds from the centre of the shaking to when the parabola's velocity is least, within bounds."""
    _, slope, shift = terms
    free = float(-(slope @ shift) / (shift @ shift)) if shift @ shift else 0.0
    return min(max(free, shaking.span_s[0] - shaking.center_s), latest_s - shaking.center_s)


def _shift_lag(time_s: FloatArray, displacement: FloatArray, shaking: Shaking, fit: _Fit) -> float:
    """The shift is kept within the shaking, unless the quiet record after it shows it coming later."""
    during = _least_drift_lag(fit.terms, shaking, shaking.span_s[1])
    after = _least_drift_lag(fit.terms, shaking, max(shaking.span_s[1], fit.settled_s))
    lags = time_s - shaking.center_s
    quiet = (lags > during) & (lags < after)
    if not quiet.any():
        return during
    powers = np.vander(lags[quiet], 3, increasing=True) * [1, 1, 0.5]
    residual = displacement[:, quiet] - (powers @ fit.terms).T
    not_yet_shifted = residual + np.outer(fit.terms[2], (after - lags[quiet]) ** 2 / 2)
    return after if (not_yet_shifted**2).sum() < (residual**2).sum() / 2 else during
