"""The peak response of damped oscillators to a band-limited ground motion.

ü + 2ζωu̇ + ω²u = -a(t), from rest, with free vibration after the record ends. The steady response to the
record repeated for ever is one inverse FFT, and differs from the true one by a free vibration that is
known in closed form. Nothing wraps round, so no padding has to outlast the ringing, whatever the damping.
"""

import cmath
import math
from functools import cache, cached_property, lru_cache

import numpy as np
from scipy import fft

from engine.measures.directional_peaks import (
    AZIMUTHS_DEG,
    AnyFloats,
    near_hull,
    outer_samples,
    project,
    rounded_path,
)
from engine.support.arrays import FloatArray

_TOLERANCE = 2e-4  # of a peak, for each of the approximations below
_LEAST_DAMPING = 1e-10  # keeps a resonance that falls on a Fourier frequency finite
_FEWEST_SAMPLES = 1024
_TAPS = 6  # either side, for interpolating between samples
_NEIGHBOURS, _BESIDE = np.arange(-_TAPS, _TAPS + 1), np.array([[-1], [0], [1]])
_MOST_SUBSTEPS = 32
_FEW_POINTS = 24  # quicker to interpolate than to sift
_FREE_SAMPLES = 128  # in the half cycle after the record
_SAMPLED_PEAK = 0.7
"""With four samples to the shortest period, one of them reaches cos 45° of any peak."""


class Oscillators:
    """Oscillators that stand on one acceleration, or on a pair of horizontal ones."""

    def __init__(self, acceleration: FloatArray, dt_s: float) -> None:
        npts = acceleration.shape[1]
        # Each row is scaled to one, so that a weak component is as accurate as a strong one.
        self._sizes = np.abs(acceleration).max(axis=1, keepdims=True)
        margin = npts // 100 + 64
        size = 2 * fft.next_fast_len(npts // 2 + margin + 1, real=True)
        padded = np.zeros((len(acceleration), size))
        padded[:, margin : margin + npts] = acceleration / np.where(self._sizes > 0, self._sizes, 1.0)
        spectrum = fft.rfft(padded, norm="forward")
        spectrum[:, -1] /= 2  # the Nyquist term is shared with its mirror image once the rate is raised
        self._length_s = size * dt_s
        self._omega = 2 * np.pi * np.arange(spectrum.shape[1]) / self._length_s
        # Rest is imposed half way between samples, where interpolation leaves no ripple in velocity.
        spectrum *= np.exp(-0.5j * dt_s * self._omega)
        self._spectrum = spectrum
        self._quick = _Ground(self._omega.astype(np.float32), spectrum.astype(np.complex64))
        self._power = np.abs(self._quick.spectrum) ** 2
        self._counts = _sample_counts(2 * size)
        self._band_starts = np.array([0, *(count // 4 + 1 for count in self._counts[:-1])])
        self._band_omegas: list[float] = self._omega[self._band_starts].tolist()

    @cached_property
    def _precise(self) -> "_Ground":
        return _Ground(self._omega, self._spectrum)

    def peaks(self, period_s: float, damping: float) -> FloatArray:
        """Pseudo-acceleration ω² max|u| along each of `AZIMUTHS_DEG`, in the unit of the input."""
        if not self._sizes.any():
            return np.zeros(AZIMUTHS_DEG.size)
        path, ringing, pole = self._response(period_s, damping)
        peaks = project(_peak_points(path) * self._sizes)
        if ringing is not None and (project(ringing[:, None] * self._sizes) > peaks).any():
            np.maximum(peaks, project(_half_cycle(ringing, pole) * self._sizes), out=peaks)
        return peaks

    def peak(self, period_s: float, damping: float) -> float:
        """The same, of a single row."""
        if not self._sizes.any():
            return 0.0
        (path,), ringing, pole = self._response(period_s, damping)
        sizes = np.abs(path[_TAPS:-_TAPS])
        index = np.flatnonzero(sizes >= _SAMPLED_PEAK * 0.99 * sizes.max()) + _TAPS
        between = path.take(index[:, None] + _NEIGHBOURS) @ _interpolator(_MOST_SUBSTEPS)
        peak = np.abs(between).max()
        if ringing is not None and abs(ringing[0]) > peak:
            peak = max(peak, np.abs(_half_cycle(ringing, pole)).max())
        return float(peak * self._sizes[0, 0])

    def _response(self, period_s: float, damping: float) -> tuple[AnyFloats, np.ndarray | None, complex]:
        """ω²u of the scaled rows during the record; and after it Re(C e^(pole t)), as C and the pole."""
        natural = 2 * math.pi / period_s
        damping = max(damping, _LEAST_DAMPING)
        pole = natural * complex(-damping, math.sqrt(1 - damping**2))
        # How much of the steady response survives the subtraction of the free vibration.
        survival = min(abs(1 - cmath.exp(pole * self._length_s)), 1.0) ** 2
        ground = self._quick if damping >= 0.005 and survival > 0.1 else self._precise

        # H = 1 / (1 - r² + 2iζr), with r = ω / ω₀.
        ratio = ground.omega * (1 / natural)
        real, imaginary = (1 - ratio) * (1 + ratio), -2 * damping * ratio
        gain = 1 / (real * real + imaginary * imaginary)
        real *= gain
        imaginary *= gain
        count = self._needed_count(gain, natural, survival)
        path = _sampled(ground.spectrum, real, imaginary, count)
        # Above the band there is no resonance, and so no ringing to subtract or to follow.
        if natural < 1.5 * self._omega[-1]:
            start = ground.free_amplitude(real, imaginary, pole)
            scale = float(np.abs(path[:, ::16]).max())
            if np.abs(start).max() > _TOLERANCE / 10 * scale:
                _subtract_free(path, start, pole * self._length_s / count, scale)
                return path, start * (1 - cmath.exp(pole * self._length_s)), pole
        return path, None, pole

    def _needed_count(self, gain: AnyFloats, natural: float, survival: float) -> int:
        """The fewest samples that hold the resonance and all but a negligible part of the response."""
        bands = np.add.reduceat(self._power * gain, self._band_starts, axis=1)
        first, second = bands[0].tolist(), bands[-1].tolist()
        share = (_TOLERANCE * survival) ** 2
        left_first, left_second = share * sum(first), share * sum(second)
        for band in range(len(first) - 1, 0, -1):
            left_first, left_second = left_first - first[band], left_second - second[band]
            if left_first < 0 or left_second < 0 or self._band_omegas[band] <= 2 * natural:
                return self._counts[band]
        return self._counts[0]


class _Ground:
    """The ground's spectrum in one precision."""

    def __init__(self, omega: AnyFloats, spectrum: np.ndarray) -> None:
        self.omega, self.spectrum = omega, spectrum
        both_signs = 2 * spectrum
        both_signs[:, 0] /= 2
        at_zero = np.concatenate([both_signs, 1j * omega * both_signs])
        self._real, self._imaginary = at_zero.real.copy(), at_zero.imag.copy()

    def free_amplitude(self, real: AnyFloats, imaginary: AnyFloats, pole: complex) -> np.ndarray:
        """C of each row, such that Re(C e^(pole t)) starts as the steady response to this H does."""
        both = (self._real @ real - self._imaginary @ imaginary).tolist()
        starts = zip(both[: len(both) // 2], both[len(both) // 2 :], strict=True)
        return np.array([complex(value, (value * pole.real - slope) / pole.imag) for value, slope in starts])


def _sample_counts(most: int) -> list[int]:
    """Quick FFT lengths, each about √2 times the last."""
    counts = [2**power * factor for power in range(9, most.bit_length()) for factor in (2, 3)]
    return [*(count for count in counts if _FEWEST_SAMPLES <= count < 0.9 * most), most]


def _sampled(spectrum: np.ndarray, real: AnyFloats, imaginary: AnyFloats, count: int) -> AnyFloats:
    """One repeat of the steady response at four samples to the shortest period kept.

    The margins are quiet, so wrapping continues it far enough to interpolate at its ends.
    """
    shifts = _half_step_shifts(count, spectrum.dtype)
    kept = shifts.shape[1]
    transfer = np.empty(kept, spectrum.dtype)
    transfer.real, transfer.imag = real[:kept], imaginary[:kept]
    # Even and odd samples are transformed apart, because four rows share one pass of vector instructions.
    halves = fft.irfft(spectrum[:, None, :kept] * (transfer * shifts), norm="forward", overwrite_x=True)
    path = np.empty((len(spectrum), count + 2 * _TAPS + 1), halves.dtype)
    for phase in (0, 1):
        path[:, _TAPS + phase : _TAPS + count : 2] = halves[:, phase]
    path[:, :_TAPS] = path[:, count : count + _TAPS]
    path[:, -_TAPS - 1 :] = path[:, _TAPS : 2 * _TAPS + 1]
    return path


@lru_cache(maxsize=32)
def _half_step_shifts(count: int, dtype: np.dtype) -> np.ndarray:
    shifts = np.exp(2j * np.pi / count * np.outer([0, 1], np.arange(count // 4 + 1)))
    shifts[:, -1] *= 2  # an inverse transform counts its last term once and the others twice
    return np.asarray(shifts, dtype)


def _subtract_free(path: AnyFloats, amplitude: np.ndarray, step: complex, scale: float) -> None:
    """Takes Re(C e^(step i)) from the samples, for as long as it matters."""
    lasts = math.log(float(np.abs(amplitude).max()) / (_TOLERANCE / 10 * scale)) / -step.real
    count = min(math.ceil(lasts), path.shape[1] - _TAPS)
    # A product of two short tables is much cheaper than one exponential for each sample.
    side = math.isqrt(count) + 1
    fine = np.arange(side) * step
    coarse, turns = amplitude[:, None] * np.exp(side * fine), np.exp(fine).conj()
    # Re(a b) is the dot product of a with the conjugate of b, each taken as a pair of reals.
    pairs = [each.view(np.float64).reshape(-1, 2).astype(path.dtype) for each in (coarse, turns)]
    path[:, :_TAPS] = 0
    path[:, _TAPS : _TAPS + count] -= (pairs[0] @ pairs[1].T).reshape(len(path), -1)[:, :count]


def _half_cycle(amplitude: np.ndarray, pole: complex) -> FloatArray:
    """Free vibration until every direction has had its next peak, after which all are smaller."""
    span_s = min(math.pi / pole.imag, 2 * math.pi / abs(pole))
    phases = pole * span_s / _FREE_SAMPLES * np.arange(_FREE_SAMPLES + 1)
    return np.asarray((amplitude[:, None] * np.exp(phases)).real)


def _peak_points(path: AnyFloats) -> AnyFloats:
    """Points of the continuous path, close enough to its peak in every direction."""
    rounded = rounded_path(path)
    index = outer_samples(rounded[:, _TAPS:-_TAPS], _SAMPLED_PEAK * 0.99) + _TAPS
    if not index.size:
        return path[:, _TAPS:-_TAPS]
    before, here, after = rounded.take(index + _BESIDE, axis=1).swapaxes(0, 1)
    # Within half a step of a sample, a path bulges by about an eighth of its second difference.
    bend = before + after - 2 * here
    bend *= bend
    bulge = np.sqrt(bend[0] + bend[1]) / 8
    if index.size > _FEW_POINTS:
        near = near_hull(here, 1.5 * bulge)
        index, bulge = index[near], bulge[near]
    substeps = min(math.ceil(math.sqrt(bulge.max() / _TOLERANCE)), _MOST_SUBSTEPS)
    if substeps <= 1:
        return path.take(index, axis=1)
    neighbours = path.take(index[:, None] + _NEIGHBOURS, axis=1)
    return np.asarray(neighbours @ _interpolator(substeps)).reshape(2, -1)


@cache
def _interpolator(substeps: int) -> FloatArray:
    """Kaiser-windowed sinc weights (neighbour, substep) that cover half a step either side of a sample."""
    lags = np.arange(-_TAPS, _TAPS + 1)[:, None] - ((np.arange(substeps) + 0.5) / substeps - 0.5)
    weights = np.sinc(lags) * np.i0(9.5 * np.sqrt(1 - (lags / (_TAPS + 0.5)) ** 2))
    return np.asarray(weights / weights.sum(axis=0))
