"""The low band of the undecimated wavelet transform, for a record of any length."""

import math
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
from scipy import fft

from engine.errors import RecipeError
from engine.support.arrays import FloatArray

DEFAULT_WAVELET = "bior2.2"
_DEFAULT_CUTOFF_HZ = 100 / 2**9  # level 8 at 100 samples a second
_FEWEST_PERIODS = 4  # of the cutoff, in a record, for the automatic level


@cache
def wavelet_names() -> tuple[str, ...]:
    """The wavelets whose bands sum to the input; the discrete Meyer wavelet only approximates that."""
    import pywt

    return tuple(name for name in pywt.wavelist(kind="discrete") if name != "dmey")


def deepest_level(npts: int) -> int:
    """The level whose cutoff period, 2^(L+1) samples, still fits in the record."""
    return max(int(math.log2(npts)) - 1, 1)


@dataclass(frozen=True)
class FilterBank:
    wavelet: str
    level: int
    dt_s: float

    @classmethod
    def choose(cls, wavelet: str | None, level: int | None, npts: int, dt_s: float) -> "FilterBank":
        if wavelet is not None and wavelet not in wavelet_names():
            raise RecipeError(f"Unknown wavelet {wavelet!r}; try bior2.2, bior4.4, db4, sym4, coif2 or haar.")
        if level is None:
            nearest = round(-math.log2(2 * _DEFAULT_CUTOFF_HZ * dt_s))
            level = max(min(nearest, deepest_level(npts // _FEWEST_PERIODS)), 1)
        elif level > deepest_level(npts):
            raise RecipeError(
                f"A record of {npts} samples allows wavelet levels up to {deepest_level(npts)}, not {level}."
            )
        return cls(wavelet or DEFAULT_WAVELET, level, dt_s)

    @property
    def period(self) -> int:
        """The cutoff period in samples."""
        return int(2 ** (self.level + 1))

    @property
    def cutoff_hz(self) -> float:
        """The low band runs from 0 to fs / 2^(L+1)."""
        return 1 / (self.period * self.dt_s)

    @property
    def kernel(self) -> FloatArray:
        """The transform is linear and shift-invariant, so its low band is a convolution with this."""
        return _kernel(self.wavelet, self.level)

    @property
    def reach(self) -> int:
        """How many samples either side of an event the low band feels it."""
        return self.kernel.size // 2

    def low_velocity(self, velocity: FloatArray) -> FloatArray:
        """The low band of each row, starting from rest, and with the whole of the row's displacement.

        Velocity is filtered rather than acceleration because it is velocity that can be continued past the
        record's ends without inventing a drift.
        """
        reach, npts = self.reach, velocity.shape[1]
        extended = np.hstack([velocity, _continuation(velocity, reach, 2 * self.period)])
        size = fft.next_fast_len(npts + 3 * reach, real=True)
        whole = fft.irfft(fft.rfft(extended, size) * fft.rfft(self.kernel, size), size)
        # What the filter spreads to before the first sample is brought back inside.
        low = np.array(whole[:, reach : reach + npts])
        low[:, 0] = whole[:, : reach + 1].sum(axis=1)
        count = min(max(self.period // 2, 3), npts)
        low[:, :count] = faded_in(low[:, :count], low[:, :count].sum(axis=1))
        return low


def faded_in(values: FloatArray, totals: FloatArray) -> FloatArray:
    """Rows that rise smoothly from zero to meet the given ones, with a bump added to reach given sums."""
    phase = np.arange(values.shape[1]) / values.shape[1]
    faded = values * np.sin(np.pi / 2 * phase) ** 2
    bump = np.sin(np.pi * phase) ** 2
    return np.asarray(faded + np.outer(totals - faded.sum(axis=1), bump / bump.sum()))


def derivative(velocity: FloatArray, dt_s: float) -> FloatArray:
    """Central differences, which `integrate` undoes exactly in final velocity and displacement."""
    return np.asarray(np.gradient(velocity, dt_s, axis=-1))


def _continuation(velocity: FloatArray, count: int, fitted: int) -> FloatArray:
    """Velocity after the record's end: its trend goes on, and displacement about the trend is mirrored."""
    npts = velocity.shape[1]
    fitted = min(fitted, npts)
    lag = np.arange(1 - fitted, 1)
    weights = np.sin(np.pi * (np.arange(fitted) + 0.5) / fitted)
    slope, level = np.polyfit(lag, velocity[:, -fitted:].T, 1, w=weights)[:, :, None]
    ahead = np.arange(1, count + 1)
    continued = level + slope * ahead
    mirrored = ahead[:npts] - 1
    continued[:, :npts] -= velocity[:, npts - 1 - mirrored] - (level - slope * mirrored)
    return np.asarray(continued)


@lru_cache(maxsize=8)
def _kernel(name: str, level: int) -> FloatArray:
    """The response to an impulse of the approximation's analysis followed by its synthesis."""
    import pywt

    wavelet = pywt.Wavelet(name)
    response = np.zeros(2 * wavelet.dec_len * 2**level)
    response[response.size // 2] = 1.0
    # Synthesis is the same cascade with the reconstruction filters; `iswt` loops over every shift instead.
    synthesis = pywt.Wavelet(filter_bank=(wavelet.rec_lo, wavelet.rec_hi, wavelet.dec_lo, wavelet.dec_hi))
    for filters in (wavelet, synthesis):
        response = pywt.swt(response, filters, level, trim_approx=True)[0]
    # Together the two cascades are symmetric, about a point that depends on the filters' lengths.
    middle = round(float(np.arange(response.size) @ response / response.sum()))
    used = np.flatnonzero(np.abs(response) > 1e-12 * np.abs(response).max())
    reach = int(np.abs(used - middle).max())
    kernel = np.take(response, np.arange(middle - reach, middle + reach + 1), mode="wrap")
    return np.asarray(kernel / kernel.sum())
