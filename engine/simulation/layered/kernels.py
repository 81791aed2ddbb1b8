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
    """One layer at one frequency."""

    def __init__(self, medium: Medium, layer: Layer, s: complex, k: FloatArray) -> None:
        alpha, beta = medium.speeds_at(layer, s)
        self.k = k
        self.thickness = layer.thickness_m
        self.g = g = (beta / alpha) ** 2
        self.mu = mu = layer.density_kg_m3 * beta**2
        self.inertia = inertia = (s / beta) ** 2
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
        a, b = self.a[:count, None], self.b[:count, None]
        s_decay = np.exp(-b * path_m)
        lag = (1 - self.g) / (a + b) * path_m
        coupling = s_decay * (np.expm1(lag * self.inertia) / self.inertia if self.inertia else lag)
        return s_decay + self.inertia * coupling, coupling, s_decay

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
    """The layering solved once for a frequency and ascending wavenumbers, to serve every source depth."""

    def __init__(self, medium: Medium, s: complex, k: FloatArray) -> None:
        self._tops = medium.tops_m
        self._materials = [_Material(medium, layer, s, k) for layer in medium.layers]
        top = self._materials[0].psv
        free = -_product(_inverse(np.array([top.even[1], top.odd[1]])), np.array([top.even[1], -top.odd[1]]))
        identity = np.eye(2)[..., None]
        motion = np.concatenate(
            [_product(top.even[:1], free + identity), _product(top.odd[:1], free - identity)]
        )
        one = np.ones((1, 1, len(k)))
        self._psv = _paths([material.psv for material in self._materials], free, motion)
        self._sh = _paths([material.sh for material in self._materials], one, 2 * one)

    def kernels(self, layer: int, depth_m: FloatArray) -> Values:
        """[wavenumber, kernel, depth] for sources in one layer, cut off where nothing reaches the surface."""
        material = self._materials[layer]
        below_top = np.maximum(depth_m - self._tops[layer], 0)
        decay = material.b.real * below_top.min()
        for above in self._materials[:layer]:
            decay += above.b.real * above.thickness
        count = int(np.searchsorted(decay, NEGLIGIBLE_DECAY))
        psv, sh = (amplitudes[..., :count] for amplitudes in material.emitted())
        # Order 1 is the only source that is antisymmetric about its own depth.
        mirror = np.array([1.0, -1.0, 1.0])[:, None]
        (psv_up, psv_down), (sh_up, sh_down) = self._psv[layer], self._sh[layer]
        weights = _weights(psv_up[..., :count], psv * mirror, sh_up[..., :count], sh * mirror)
        decays = [*material.decay(below_top, count)]
        if material.thickness is not None:
            weights += _weights(psv_down[..., :count], psv, sh_down[..., :count], sh)
            decays += material.decay(material.thickness - below_top, count)
        result: Values = np.stack(weights, axis=2) @ np.stack(decays, axis=1)
        return result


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


def _paths(layers: Sequence[_Waves], free_surface: Values, motion: Values) -> list[tuple[Values, Values]]:
    """Per layer, the surface motion due to a wave that meets its top, and to one that meets its bottom.

    Every reverberation in the whole stack is included.
    """
    from_above, to_surface = [free_surface], [motion]
    for upper, lower in pairwise(layers):
        reflection, transmission = _look_through(upper, lower, from_above[-1])
        from_above.append(reflection)
        to_surface.append(_product(to_surface[-1], _product(upper.crossing, transmission)))
    from_below = [np.zeros_like(free_surface)]
    for lower, upper in pairwise(reversed(layers)):
        from_below.insert(0, _look_through(lower, upper, from_below[0])[0])

    identity = np.eye(len(free_surface))[..., None]
    paths = []
    for waves, above, below, surface in zip(layers, from_above, from_below, to_surface, strict=True):
        bounce = _product(waves.crossing, below)
        round_trip = _product(bounce, _product(waves.crossing, above))
        up = _product(surface, _inverse(identity - round_trip))
        paths.append((up, _product(up, bounce)))
    return paths


def _look_through(far: _Waves, near: _Waves, beyond: Values) -> tuple[Values, Values]:
    """Generalised reflection and transmission of a wave in `near` that meets `far`, backed by `beyond`."""
    back = _product(far.crossing, _product(beyond, far.crossing))
    identity = np.eye(len(back))[..., None]
    total = _product(_inverse(near.even), _product(far.even, identity + back))
    difference = _product(_inverse(near.odd), _product(far.odd, identity - back))
    transmission = 2 * _inverse(total + difference)
    return _product(total - difference, transmission) / 2, transmission


def _product(left: Values, right: Values) -> Values:
    result: Values = left[:, 0, None] * right[0]
    return result if len(right) == 1 else result + left[:, 1, None] * right[1]


def _inverse(matrix: Values) -> Values:
    if len(matrix) == 1:
        return 1 / matrix
    (a, b), (c, d) = matrix
    result: Values = np.array([[d, -b], [-c, a]]) * (1 / (a * d - b * c))
    return result
