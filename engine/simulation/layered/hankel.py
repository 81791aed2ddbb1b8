"""Weights that turn samples of a kernel F(k) into ∫ F(k) Jm(kr) k dk, for many distances r at once.

F is taken as a polynomial on each panel, and that polynomial is integrated against the Bessel function.
Panels therefore follow the kernel, not the oscillation: beyond the last travelling wave they double in
width. There, too, the integral is faded out over ten oscillations, which sums the tail of a smooth kernel
even when a source at the surface keeps it from decaying.
"""

import math
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

import numpy as np
from numpy.polynomial import legendre

from engine.simulation.layered.kernels import NEGLIGIBLE_DECAY
from engine.support.arrays import FloatArray

NODES_PER_PANEL = 16
# The fade is erfc((x - 45)/9)/2 in x = (k - k_waves) r. It errs by about exp(-9²/4).
_FADE_WIDTH = 9.0
_FADE_END = 10 * _FADE_WIDTH


@dataclass(frozen=True, eq=False)
class HankelRule:
    k: FloatArray
    """Ascending wavenumbers in rad/m."""
    weights: FloatArray
    """[Bessel order 0 to 3, wavenumber, distance]."""


def hankel_rule(
    distance_m: FloatArray, least_depth_m: float, panel: float, k_waves: float, k_slower: float = math.inf
) -> HankelRule:
    """Distances ascend, and no wave travels beyond `k_waves`.

    Panels are `panel` rad/m wide, and from `k_slower` on they widen with k: waves there are slower, and a
    pole's width is the damping over its wave's speed.
    """
    reach = min(
        NEGLIGIBLE_DECAY / least_depth_m if least_depth_m else math.inf,
        _FADE_END / distance_m[0] if distance_m[0] else math.inf,
    )
    edges = [0.0]
    while edges[-1] < k_waves:
        edges.append(edges[-1] + panel * max(edges[-1] / k_slower, 1))
    smooth_from = edges[-1]
    while edges[-1] < smooth_from + reach:
        edges.append(edges[-1] + max(panel, edges[-1] - smooth_from))

    nodes, _ = gauss_legendre(NODES_PER_PANEL)
    k = np.array([low + (high - low) * nodes for low, high in pairwise(edges)])
    weights = np.zeros((4, *k.shape, len(distance_m)))
    for index, (low, high) in enumerate(pairwise(edges)):
        reached = distance_m[(low - smooth_from) * distance_m < _FADE_END]
        weights[:, index, :, : len(reached)] = _panel_weights(low, high, reached, smooth_from)
    return HankelRule(k.ravel(), weights.reshape(4, k.size, -1))


@cache
def gauss_legendre(count: int) -> tuple[FloatArray, FloatArray]:
    """Nodes and weights on [0, 1]."""
    nodes, weights = legendre.leggauss(count)
    return (nodes + 1) / 2, weights / 2


def _panel_weights(low: float, high: float, distance_m: FloatArray, smooth_from: float) -> FloatArray:
    from scipy.special import erfc

    radians = (high - low) * distance_m.max(initial=0)
    nodes, interpolation = _oversampling(NODES_PER_PANEL + 8 * math.ceil(radians / 16))
    k = (low + (high - low) * nodes)[:, None]
    integrand = _bessel(k * distance_m) * k * (high - low)
    if low >= smooth_from:
        integrand *= erfc(((k - smooth_from) * distance_m - _FADE_END / 2) / _FADE_WIDTH) / 2
    return interpolation @ integrand


@cache
def _oversampling(count: int) -> tuple[FloatArray, FloatArray]:
    """A finer Gauss rule, and each panel node's Lagrange polynomial on it times its weights."""
    nodes, weights = gauss_legendre(count)
    coarse, fine = (
        legendre.legvander(2 * points - 1, NODES_PER_PANEL - 1)
        for points in (gauss_legendre(NODES_PER_PANEL)[0], nodes)
    )
    return nodes, np.asarray(np.linalg.solve(coarse.T, fine.T) * weights, np.float64)


def _bessel(x: FloatArray) -> FloatArray:
    """J0 to J3. The upward recurrence cancels for small x, where two terms of the series take over."""
    from scipy.special import j0, j1

    zeroth, first = j0(x), j1(x)
    small, square = x < 0.03, x**2
    inverse = 1 / np.maximum(x, 0.03)
    second = np.where(small, square / 8 * (1 - square / 12), 2 * first * inverse - zeroth)
    third = np.where(small, x * square / 48 * (1 - square / 16), 4 * second * inverse - first)
    return np.array([zeroth, first, second, third])
