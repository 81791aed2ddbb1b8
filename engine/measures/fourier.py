"""Fourier amplitude spectra of acceleration, with Konno-Ohmachi smoothing."""

import math
from dataclasses import dataclass

import numpy as np

from engine.errors import RecipeError
from engine.support.arrays import FloatArray

DEFAULT_BANDWIDTH = 40.0
_POINTS_PER_DECADE = 80
_LOBES = 4  # the window is cut at this zero, beyond which it stays under 3e-5
_PADDING = 4  # so that the narrow windows at low frequencies still hold several values


@dataclass(frozen=True, eq=False)
class FourierSpectra:
    frequency_hz: FloatArray
    amplitude_cm_s: FloatArray
    """One row for each row of the acceleration."""


def fourier_spectra(acceleration_cm_s2: FloatArray, dt_s: float, padding: int = 1) -> FourierSpectra:
    """|A(f)| = dt |Σ a e^(-2πi f t)| above zero frequency, with zeros added to `padding` times the length.

    There is no taper and no detrending: a corrected record ends at rest, and its offset D is the level
    2πf D that the spectrum approaches at low frequency.
    """
    size = padding * acceleration_cm_s2.shape[-1]
    amplitude = dt_s * np.abs(np.fft.rfft(acceleration_cm_s2, size))
    return FourierSpectra(np.fft.rfftfreq(size, dt_s)[1:].astype(np.float64), amplitude[..., 1:])


def smoothed_fourier_spectra(
    acceleration_cm_s2: FloatArray, dt_s: float, bandwidth: float = DEFAULT_BANDWIDTH
) -> FourierSpectra:
    """The smoothed spectra at frequencies evenly spaced in their logarithm."""
    npts = acceleration_cm_s2.shape[-1]
    count = math.ceil(_POINTS_PER_DECADE * math.log10(npts / 2)) + 1
    centers_hz = np.geomspace(1 / (npts * dt_s), 1 / (2 * dt_s), count, dtype=np.float64)
    return konno_ohmachi(fourier_spectra(acceleration_cm_s2, dt_s, _PADDING), centers_hz, bandwidth)


def konno_ohmachi(spectra: FourierSpectra, centers_hz: FloatArray, bandwidth: float) -> FourierSpectra:
    """The mean about each centre fc with weights (sin x / x)⁴, x = b log₁₀(f / fc)."""
    if not 0 < bandwidth < math.inf:
        raise RecipeError(f"The smoothing bandwidth must be above zero, not {bandwidth:g}.")
    half_turns = bandwidth / math.pi * np.log10(spectra.frequency_hz)
    columns = []
    for center in bandwidth / math.pi * np.log10(centers_hz):
        first, last = np.searchsorted(half_turns, [center - _LOBES, center + _LOBES])
        near = slice(max(first - 1, 0), last + 1)
        weights = np.square(np.square(np.sinc(half_turns[near] - center)))
        columns.append(spectra.amplitude_cm_s[..., near] @ weights / weights.sum())
    return FourierSpectra(centers_hz, np.stack(columns, axis=-1))
