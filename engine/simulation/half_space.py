"""Permanent displacement of the surface of a uniform half-space by slip on rectangles (Okada 1985)."""

import numpy as np

from engine.faults.patches import Patches
from engine.support.arrays import FloatArray

_PAIRS_AT_ONCE = 16_000
_NUDGE_KM = 1e-9
_VERTICAL_COSINE = 1e-4


def rectangle_response(patches: Patches, sites_km: FloatArray, poisson: float = 0.25) -> FloatArray:
    """Displacement per unit of slip, [site, (east, north, up), patch, (rake 0, rake 90)], on the local grid.

    Sites are rows of east and north. One that lies on a surface rupture moves with the hanging wall.
    """
    response = np.empty((len(sites_km), 3, len(patches), 2))
    vertical = np.cos(np.radians(patches.dip_deg)) < _VERTICAL_COSINE
    for is_vertical in (False, True):
        chosen = np.flatnonzero(vertical == is_vertical)
        if not len(chosen):
            continue
        group, step = patches[chosen], max(_PAIRS_AT_ONCE // len(chosen), 1)
        for first in range(0, len(sites_km), step):
            block = _response(group, sites_km[first : first + step], 1 - 2 * poisson, is_vertical)
            response[first : first + step, :, chosen] = block
    return response


def _response(patches: Patches, sites_km: FloatArray, ratio: float, vertical: bool) -> FloatArray:
    """Chinnery's sum over the corners: f(ξ₁, η₁) - f(ξ₁, η₂) - f(ξ₂, η₁) + f(ξ₂, η₂)."""
    east, north, _ = patches.along.T
    dip = np.radians(patches.dip_deg)
    sin, cos = np.sin(dip), np.cos(dip)
    to_east, to_north = (sites_km[:, None, :] - patches.top_centre_km[:, :2]).transpose(2, 0, 1)
    along, across = to_east * east + to_north * north, _nudged(to_east * north - to_north * east)
    depth = np.maximum(patches.top_centre_km[:, 2], 0)
    eta_top, q = depth * sin - across * cos, -across * sin - depth * cos
    q[q == 0] = -_NUDGE_KM
    total = np.zeros((3, 2, *along.shape))
    for end in (1, -1):
        xi = _nudged(along + end * patches.length_km / 2)
        total += end * _corner(xi, eta_top + patches.width_km, q, sin, cos, ratio, vertical)
        total -= end * _corner(xi, eta_top, q, sin, cos, ratio, vertical)
    forward, left, up = total / (-2 * np.pi)
    turned = np.stack([forward * east - left * north, forward * north + left * east, up])
    return turned.transpose(2, 0, 3, 1)


def _corner(
    xi: FloatArray,
    eta: FloatArray,
    q: FloatArray,
    sin: FloatArray,
    cos: FloatArray,
    ratio: float,
    vertical: bool,
) -> FloatArray:
    """The brackets of the paper's equations 25 and 26, [(x, y, z), (strike, dip), ...]; ratio = μ/(λ + μ)."""
    y, d = eta * cos + q * sin, eta * sin - q * cos
    x2 = xi**2 + q**2
    r = np.sqrt(x2 + eta**2)
    r_eta, r_xi, r_d = _plus(r, eta, x2), _plus(r, xi, eta**2 + q**2), r + d
    log_eta, angle = np.log(r_eta), np.arctan(xi * eta / (q * r))
    if vertical:
        i5, i4 = -ratio * xi * sin / r_d, -ratio * q / r_d
        i3 = ratio / 2 * (eta / r_d + y * q / r_d**2 - log_eta)
        i1 = -ratio / 2 * xi * q / r_d**2
    else:
        x = np.sqrt(x2)
        i5 = 2 * ratio / cos * np.arctan((eta * (x + q * cos) + x * (r + x) * sin) / (xi * (r + x) * cos))
        i4 = ratio / cos * (np.log(r_d) - sin * log_eta)
        i3 = ratio * (y / (cos * r_d) - log_eta) + sin / cos * i4
        i1 = -ratio * xi / (cos * r_d) - sin / cos * i5
    i2 = -ratio * log_eta - i3
    by_eta, by_xi = q / (r * r_eta), q / (r * r_xi)
    return np.array(
        [
            [xi * by_eta + angle + i1 * sin, q / r - i3 * sin * cos],
            [(y + r * cos) * by_eta + i2 * sin, y * by_xi + (angle - i1 * sin) * cos],
            [(d + r * sin) * by_eta + i4 * sin, d * by_xi + (angle - i5 * cos) * sin],
        ]
    )


def _plus(r: FloatArray, part: FloatArray, rest2: FloatArray) -> FloatArray:
    """r + part, where r² = part² + rest², without the cancellation that a negative part brings."""
    apart = r + np.abs(part)
    return np.where(part < 0, rest2 / apart, apart)


def _nudged(distance_km: FloatArray) -> FloatArray:
    """Off the lines on which single terms are singular though their sum is not."""
    return np.where(np.abs(distance_km) < _NUDGE_KM, _NUDGE_KM, distance_km)
