"""What the ground's own displacement may look like, as covariances in cm².

    ground = D ramp(t) + a random walk while it shakes + ringing

The ramp's timing and the ringing's envelopes are read from a first, rough correction.
"""

import math
from dataclasses import dataclass

import numpy as np

from engine.processing.baseline.automatic.thinning import Thinning
from engine.processing.baseline.windows import running_mean
from engine.support.arrays import FloatArray

_RAMP_CENTRES = np.linspace(0.02, 0.9, 14)
"""As shares of the shaking's energy."""
_RAMP_WIDTHS = np.array([0.03, 0.05, 0.08, 0.13, 0.2, 0.3])
"""As shares of its duration."""
_RAMP_SHARPNESS = 8.0
"""A ramp's weight is its misfit to the minus this power: about sixteen independent residuals."""
_ANY_RAMP = 0.4
"""The weight left to all ramps alike, since the rough correction may mislead."""
_WALK = 1.8
"""The walk's standard deviation at its end, over `Ground.size_cm`."""
_STEP_OVER_SIZE = 12.0
"""Where the ground hardly rings, a large step must not seem so unlikely that it is taken for drift."""
_OCTAVE_BANDWIDTH = 0.35
_SLOWER_THAN_ANY_BAND = 1.2
"""The amplitude of what is too slow to tell from drift, over that of the slowest band."""


@dataclass(frozen=True, eq=False)
class Term:
    """A part of the ground's motion, with its share in the permanent offset."""

    covariance: FloatArray
    with_offset: FloatArray
    offset_variance: float


@dataclass(frozen=True, eq=False)
class Ground:
    shaking: Term
    """The ringing and the walk."""
    ramp: Term
    """For D with the standard deviation `size_cm`."""
    size_cm: float
    """The ringing's largest amplitude, or a share of the step if that is more."""
    start_speed_cm_s: float
    """The root mean square velocity that a record with no pre-event may begin with."""


def ground_models(rough_cm: FloatArray, thinning: Thinning) -> tuple[Ground, Ground]:
    """For any horizontal direction and for the vertical, from rows of low-passed displacement."""
    ramps, weights, sizes = _fit_ramps(rough_cm, thinning)
    step_cm = weights @ sizes
    residual = rough_cm - np.outer(step_cm, weights @ ramps)
    periods_s, power = _band_power(residual, thinning)
    weights = (1 - _ANY_RAMP) * weights + _ANY_RAMP / len(weights)
    ramps = ramps[:, thinning.kept]
    unit_ramp = (ramps.T * weights) @ ramps, weights @ ramps
    lag = np.abs(thinning.time_s[:, None] - thinning.time_s)
    phases = [2 * np.pi * lag / period for period in periods_s]
    correlations = [np.exp(-((_OCTAVE_BANDWIDTH * phase) ** 2) / 2) * np.cos(phase) for phase in phases]
    # The shortest band also holds whatever the thinning folds back.
    correlations[0] = 0.7 * correlations[0] + 0.3 * np.eye(len(lag))
    correlations[-1] = correlations[-1] + _SLOWER_THAN_ANY_BAND**2 * np.exp(-4 * lag / periods_s[-1])
    walked = thinning.energy_by(thinning.time_s, thinning.end_s + 0.2 * thinning.duration_s)

    def model(by_band: FloatArray, rough_step_cm: float) -> Ground:
        size = max(math.sqrt(by_band.sum(axis=0).max()), rough_step_cm / _STEP_OVER_SIZE)
        amplitudes = np.sqrt(by_band[:, thinning.kept])
        ringing = sum(
            np.outer(each, each) * shape for each, shape in zip(amplitudes, correlations, strict=True)
        )
        walk = (_WALK * size) ** 2
        return Ground(
            Term(ringing + walk * np.minimum.outer(walked, walked), walk * walked, walk),
            Term(size**2 * unit_ramp[0], size**2 * unit_ramp[1], size**2),
            size,
            0.0 if thinning.has_pre_event else math.sqrt(by_band[:, 0] @ (2 * np.pi / periods_s) ** 2),
        )

    return model(power[:, :2].mean(axis=1), math.hypot(*step_cm[:2])), model(power[:, 2], abs(step_cm[2]))


def _fit_ramps(rough_cm: FloatArray, thinning: Thinning) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Candidate ramps from 0 at the onset to 1, their weights, and the vector D that fits each."""
    time_s = thinning.even_s
    energy = thinning.energy_by(time_s, thinning.end_s + 0.2 * thinning.duration_s)
    grid = np.meshgrid(np.interp(_RAMP_CENTRES, energy, time_s), thinning.duration_s * _RAMP_WIDTHS)
    centres, widths = (axis.reshape(-1, 1) for axis in grid)
    at_onset = np.tanh(np.minimum((thinning.onset_s - centres) / widths, 0))
    ramps = np.maximum(np.tanh((time_s - centres) / widths) - at_onset, 0) / (1 - at_onset)
    near = slice(0, max(np.searchsorted(time_s, thinning.end_s + thinning.duration_s / 2), 1))
    norms = (ramps[:, near] ** 2).sum(axis=1) + 1e-12
    sizes = ramps[:, near] @ rough_cm[:, near].T / norms[:, None]
    total = (rough_cm[:, near] ** 2).sum()
    misfit = np.maximum(total - (sizes**2).sum(axis=1) * norms, 1e-9 * total + 1e-300)
    weights = (misfit.min() / misfit) ** _RAMP_SHARPNESS
    return ramps, weights / weights.sum(), sizes


def _band_power(residual_cm: FloatArray, thinning: Thinning) -> tuple[FloatArray, FloatArray]:
    """Periods an octave apart, and the mean square displacement [band, row, time] in each."""
    step_s, count = thinning.step_s, residual_cm.shape[1]
    octaves = max(int(math.log2(thinning.duration_s / (2.5 * step_s))), 0) + 1
    periods_s = 2.5 * step_s * 2.0 ** np.arange(octaves)
    frequency = np.fft.rfftfreq(2 * count, step_s)[1:]
    # Differences are transformed, because displacement does not end at zero.
    spectrum = np.fft.rfft(np.diff(residual_cm, prepend=residual_cm[:, :1]), 2 * count)[:, 1:]
    spectrum /= np.sin(np.pi * frequency * step_s)
    power = []
    for period in periods_s:
        octave = np.clip(np.log2(frequency * period), -1, 0 if period == periods_s[0] else 1)
        analytic = np.fft.ifft(spectrum * np.cos(np.pi / 2 * octave), 2 * count)[:, :count]
        width = round(1.2 * period / step_s)
        power.append(running_mean(running_mean(np.abs(analytic) ** 2 / 2, width), width))
    arrived = np.clip((thinning.even_s - thinning.onset_s + step_s) / (0.1 * thinning.duration_s), 0, 1) ** 2
    return periods_s, np.maximum(power, 0) * (arrived if thinning.has_pre_event else 1)
