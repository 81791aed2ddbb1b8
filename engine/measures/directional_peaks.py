"""The peak of a horizontal motion in every direction, without rotating all of its samples.

Only a point on the convex hull of the path and its mirror image can be a peak, and hulls do not change
under linear maps. So paths are first mapped to a roughly round shape, where simple polygons fit well.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from engine.motion.rotation import unit_vector
from engine.support.arrays import FloatArray

AnyFloats = NDArray[np.floating[Any]]

AZIMUTHS_DEG = np.arange(180.0)
"""A peak has no sign, so half a turn covers every direction."""
_AXES = np.array([unit_vector(azimuth) for azimuth in AZIMUTHS_DEG])
_POLYGON_AXES = _AXES[::15].astype(np.float32)
_QUARTER_TURN = np.array([[0, 1], [-1, 0]], np.float32)
_THINNEST = 1e-4  # a path narrower than this share of its length is taken to be this wide
_CHUNK = 2048


def peaks_by_azimuth(rows: FloatArray) -> FloatArray:
    """max over t of |east sin θ + north cos θ|, for each θ of `AZIMUTHS_DEG`."""
    horizontal = rows[:2]
    sizes = np.abs(horizontal).max(axis=1, keepdims=True)
    if not sizes.any():
        return np.zeros(AZIMUTHS_DEG.size)
    rounded = rounded_path(horizontal / np.where(sizes > 0, sizes, 1.0))
    return project(horizontal[:, outer_samples(rounded, 0.999)])


def project(points: AnyFloats) -> FloatArray:
    """The same peaks by brute force, for a few points."""
    peaks = np.zeros(AZIMUTHS_DEG.size)
    for first in range(0, points.shape[1], _CHUNK):
        along = points[:, first : first + _CHUNK].T @ _AXES.T
        np.maximum(peaks, np.abs(along, out=along).max(axis=0), out=peaks)
    return peaks


def rounded_path(path: AnyFloats) -> AnyFloats:
    """The path in axes that put its farthest point at (1, 0), and the farthest from that line at (0, ±1)."""
    east, north = path[:, np.einsum("ij,ij->j", path, path).argmax()].tolist()
    length2 = east**2 + north**2
    turned: AnyFloats = np.array([[east, north], [-north, east]], path.dtype) / length2 @ path
    high, low = turned[1].argmax(), turned[1].argmin()
    along, across = turned[:, high if turned[1, high] > -turned[1, low] else low].tolist()
    if abs(across) > _THINNEST:
        turned[1] /= across
        turned[0] -= along * turned[1]
    else:
        turned[1] /= 1e3 * _THINNEST
    return turned


def outer_samples(rounded: AnyFloats, margin: float) -> NDArray[np.intp]:
    """The samples outside the diamond through those two points, shrunk by a margin."""
    sizes = np.abs(rounded)
    sizes[0] += sizes[1]
    return np.flatnonzero(sizes[0] >= margin)


def near_hull(rounded: AnyFloats, slack: AnyFloats) -> NDArray[np.bool_]:
    """Whether each point, moved by up to its slack, could leave a polygon inscribed in the hull."""
    along = _POLYGON_AXES @ rounded
    extremes = np.abs(along).argmax(axis=1)
    corners = rounded[:, extremes] * np.sign(along[np.arange(extremes.size), extremes])
    edges = np.concatenate([corners[:, 1:], -corners[:, :1]], axis=1) - corners
    lengths = np.hypot(*edges)
    real = lengths > 0
    normals = (edges[:, real] / lengths[real]).T @ _QUARTER_TURN
    beyond = np.abs(normals @ rounded)
    beyond -= np.abs(np.einsum("ij,ji->i", normals, corners[:, real]))[:, None]
    near = beyond.max(axis=0) + slack > 0
    near[extremes] = True
    return np.asarray(near)
