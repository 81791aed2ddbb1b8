"""Surface motion of buried slip in the wavenumber domain, by reflection and transmission matrices.

Depth z points down and time goes as exp(st). With a² = k² + s²/α² and b² = k² + s²/β², the P and SV
waves of a layer become the same wave as s/k → 0, which is what breaks the usual matrices at low
frequency. The waves used here are P and (SV - P)/(-s²/β²), with the division done by hand. They stay
distinct down to s = 0, so one code gives both the static and the dynamic response. Only decaying
exponentials appear, so thick layers and large k are safe too.

Matrices are indexed [row, column, wavenumber]: 2 x 2 for P-SV and 1 x 1 for SH.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from engine.simulation.layered.medium import Layer, Medium
from engine.support.arrays import FloatArray

Values = NDArray[Any]
"""Real at s = 0, complex otherwise."""

BESSEL_ORDERS = (0, 0, 1, 1, 1, 2, 2, 3)
"""The order of the Hankel transform that each of the eight kernels takes."""

# Waves that have decayed by this many nepers on their way up are left out.
NEGLIGIBLE_DECAY = 22.0
_IDENTITIES = {size: np.eye(size, dtype=np.float32)[..., None] for size in (1, 2)}


@dataclass(frozen=True)
class _Waves:
    """One wave system in one layer, with down-going amplitudes d and up-going ones u."""

    even: Values
    """Times (d + u): horizontal displacement and, for P-SV, normal stress."""
    odd: Values
    """Times (d - u): for P-SV vertical displacement, then shear stress."""
    crossing: Values
    """What crossing the layer does to the amplitudes; zero for the half-space."""


class _Material:
    """One layer at pairs of wavenumber and frequency, the frequency running fastest."""

    def __init__(self, medium: Medium, layer: Layer, s: Values, k: Values) -> None:
        alpha, beta = np.transpose([medium.speeds_at(layer, each) for each in s.tolist()])
        self.k = k
        self.thickness = layer.thickness_m
        self.static = not s.any()
        rock = np.array([(beta / alpha) ** 2, layer.density_kg_m3 * beta**2, (s / beta) ** 2])
        g, mu, inertia = np.tile(rock.astype(k.dtype if self.static else np.complex64), len(k) // len(s))
        self.g, self.mu, self.inertia = g, mu, inertia
        self.a = a = np.sqrt(k**2 + g * inertia)
        self.b = b = np.sqrt(k**2 + inertia)
        zero = np.zeros_like(b)
        if self.thickness is None:
            p_decay = coupling = s_decay = zero
        else:
            p_decay, coupling, s_decay = (row[:, 0] for row in self.decay(np.array([self.thickness]), len(k)))
        self.psv = _Waves(
            even=np.array([[k, -1 / (k + b)], [mu * (k**2 + b**2), mu * inertia / (k + b) ** 2]]),
            odd=np.array([[-a, -g / (k + a)], [-2 * mu * k * a, mu * (1 - 2 * g * k / (k + a))]]),
            crossing=np.array([[p_decay, coupling], [zero, s_decay]]),
        )
        self.sh = _Waves(np.array([[zero + 1]]), np.array([[-mu * b]]), np.array([[s_decay]]))

    def decay(self, path_m: FloatArray, count: int) -> tuple[Values, Values, Values]:
        """exp(-ah), (exp(-ah) - exp(-bh))/(s²/β²) and exp(-bh), indexed [wavenumber, path h]."""
        if self.static:
            s_decay = np.exp(-self.k[:count, None] * path_m)
            return s_decay, s_decay * ((1 - self.g) / (2 * self.k))[:count, None] * path_m, s_decay
        # Real functions use the processor's vector units, and complex ones do not.
        path = path_m.astype(np.float32)
        b = self.b[:count, None]
        apart = ((1 - self.g) * self.inertia / (self.a + self.b))[:count, None]
        size, phase = np.exp(np.maximum(-b.real * path, -NEGLIGIBLE_DECAY - 3)), -b.imag * path
        s_decay = _complex(size * np.cos(phase), size * np.sin(phase))
        # exp(x + iy) - 1 = expm1(x) - 2 exp(x) sin²(y/2) + i exp(x) sin y, which holds its digits near zero.
        growth, half = np.expm1(np.maximum(apart.real * path, -NEGLIGIBLE_DECAY)), apart.imag / 2 * path
        sine = np.sin(half)
        lever = 2 * (growth + 1) * sine
        excess = s_decay * _complex(growth - lever * sine, lever * np.cos(half))
        return s_decay + excess, excess * (1 / self.inertia[:count, None]), s_decay

    def emitted(self) -> tuple[Values, Values]:
        """Down-going P-SV and SH amplitudes [wave, azimuthal order] that leave slip of unit potency.

        Order 0 is a jump of g in vertical displacement and of -kμ(3/2 - 2g) in shear stress, order 1 a
        jump of 1 in horizontal displacement, and order 2 a jump of kμ in shear stress.
        """
        even, odd = _inverse(self.psv.even), _inverse(self.psv.odd)
        stress = self.k * self.mu * odd[:, 1]
        psv = np.stack([self.g * odd[:, 0] - (1.5 - 2 * self.g) * stress, even[:, 0], stress], axis=1)
        return psv / 2, np.array([[0 * self.b, 0 * self.b + 1, -self.k / self.b]]) / 2


class SurfaceResponse:
    """The layering solved once for ascending frequencies and wavenumbers, to serve every source depth.

    The frequencies are either a single zero, or none of them is.
    """

    def __init__(self, medium: Medium, s: Values, k: FloatArray) -> None:
        self._tops, self._frequencies = medium.tops_m, len(s)
        # Waves are computed in single precision, which errs far less than the tables do.
        k = np.repeat(k.astype(np.float32), len(s)) if s.any() else k
        self._materials = [_Material(medium, layer, s, k) for layer in medium.layers]
        top = self._materials[0].psv
        free = -_product(_inverse(np.array([top.even[1], top.odd[1]])), np.array([top.even[1], -top.odd[1]]))
        identity = _IDENTITIES[2]
        motion = np.concatenate(
            [_product(top.even[:1], free + identity), _product(top.odd[:1], free - identity)]
        )
        one = np.ones((1, 1, len(k)), k.dtype)
        self._psv = _Stack([material.psv for material in self._materials], free, motion)
        self._sh = _Stack([material.sh for material in self._materials], one, 2 * one)

    def kernels(self, layer: int, depth_m: FloatArray) -> Values:
        """[wavenumber, kernel, frequency, depth] for sources in one layer, cut off where none is felt."""
        material = self._materials[layer]
        below_top = np.maximum(depth_m - self._tops[layer], 0)
        decay = material.b.real * below_top.min()
        for above in self._materials[:layer]:
            decay += above.b.real * above.thickness
        each = self._frequencies
        count = each * int(np.searchsorted(decay[each - 1 :: each], NEGLIGIBLE_DECAY))
        psv, sh = (amplitudes[..., :count] for amplitudes in material.emitted())
        # Order 1 is the only source that is antisymmetric about its own depth.
        mirror = np.array([1, -1, 1], np.float32)[:, None]
        (psv_up, psv_down), (sh_up, sh_down) = self._psv.paths(layer), self._sh.paths(layer)
        weights = _weights(psv_up[..., :count], psv * mirror, sh_up[..., :count], sh * mirror)
        decays = [*material.decay(below_top, count)]
        if material.thickness is not None:
            weights += _weights(psv_down[..., :count], psv, sh_down[..., :count], sh)
            decays += material.decay(material.thickness - below_top, count)
        result: Values = np.stack(weights, axis=2) @ np.stack(decays, axis=1)
        return result.reshape(count // each, each, *result.shape[1:]).swapaxes(1, 2)


def _weights(psv_path: Values, psv: Values, sh_path: Values, sh: Values) -> list[Values]:
    """[wavenumber, kernel] multipliers of the three functions of depth in `_Material.decay`."""
    weights = []
    for arrives, leaves, has_sh in ((0, 0, False), (0, 1, False), (1, 1, True)):
        radial, vertical = psv_path[:, arrives, None] * psv[leaves]
        transverse = sh_path[0, 0] * sh[0] * has_sh
        mean, spread = (radial + transverse) / 2, (radial - transverse) / 2
        kernels = [vertical[0], mean[1], radial[0], vertical[1], mean[2], spread[1], vertical[2], spread[2]]
        weights.append(np.stack(kernels, axis=1))
    return weights


class _Stack:
    """One wave system in all the layers, solved only as far as the layers that hold sources need."""

    def __init__(self, layers: Sequence[_Waves], free_surface: Values, motion: Values) -> None:
        self._layers = layers
        self._from_above, self._to_surface = [free_surface], [motion]
        self._from_below = [np.zeros_like(free_surface)]
        """From the half-space upwards."""

    def paths(self, layer: int) -> tuple[Values, Values]:
        """The surface motion due to a wave that meets the layer's top, and to one that meets its bottom.

        Every reverberation in the whole stack is included.
        """
        for upper, lower in pairwise(self._layers[len(self._from_above) - 1 : layer + 1]):
            reflection, transmission = _look_through(upper, lower, self._from_above[-1])
            self._from_above.append(reflection)
            self._to_surface.append(_product(self._to_surface[-1], _product(upper.crossing, transmission)))
        for lower, upper in pairwise(self._layers[layer:][::-1][len(self._from_below) - 1 :]):
            self._from_below.append(_look_through(lower, upper, self._from_below[-1])[0])
        crossing = self._layers[layer].crossing
        bounce = _product(crossing, self._from_below[len(self._layers) - 1 - layer])
        round_trip = _product(bounce, _product(crossing, self._from_above[layer]))
        up = _product(self._to_surface[layer], _inverse(_IDENTITIES[len(bounce)] - round_trip))
        return up, _product(up, bounce)


def _look_through(far: _Waves, near: _Waves, beyond: Values) -> tuple[Values, Values]:
    """Generalised reflection and transmission of a wave in `near` that meets `far`, backed by `beyond`."""
    back = _product(far.crossing, _product(beyond, far.crossing))
    identity = _IDENTITIES[len(back)]
    total = _product(_inverse(near.even), _product(far.even, identity + back))
    difference = _product(_inverse(near.odd), _product(far.odd, identity - back))
    transmission = 2 * _inverse(total + difference)
    return _product(total - difference, transmission) / 2, transmission


def _complex(real: Values, imaginary: Values) -> Values:
    both = np.empty(real.shape, np.complex64)
    both.real, both.imag = real, imaginary
    return both


def _product(left: Values, right: Values) -> Values:
    result: Values = left[:, 0, None] * right[0]
    if len(right) > 1:
        result += left[:, 1, None] * right[1]
    return result


def _inverse(matrix: Values) -> Values:
    if len(matrix) == 1:
        return 1 / matrix
    (a, b), (c, d) = matrix
    result: Values = np.array([[d, -b], [-c, a]]) * (1 / (a * d - b * c))
    return result
