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
_AXES_AS_COLUMNS = np.ascontiguousarray(_AXES.T)
_POLYGON_AXES = _AXES[::15].astype(np.float32)
_POLYGON_ROWS = np.arange(len(_POLYGON_AXES))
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
    along = points[:, :_CHUNK].T @ _AXES_AS_COLUMNS
    peaks: FloatArray = np.abs(along, out=along).max(axis=0, initial=0.0)
    for first in range(_CHUNK, points.shape[1], _CHUNK):
        np.maximum(peaks, project(points[:, first : first + _CHUNK]), out=peaks)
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
    # A dozen corners are quicker as Python's numbers than as arrays.
    sides = zip(
        *rounded.take(extremes, axis=1).tolist(), along[_POLYGON_ROWS, extremes].tolist(), strict=True
    )
    corners = [complex(x, y) if side > 0 else complex(-x, -y) for x, y, side in sides]
    edges = []
    for start, end in zip(corners, [*corners[1:], -corners[0]], strict=True):
        if end != start:
            normal = 1j * (end - start) / abs(end - start)
            edges.append((normal.real, normal.imag, abs(normal.real * start.real + normal.imag * start.imag)))
    lines = np.array(edges, rounded.dtype)
    beyond = np.abs(lines[:, :2] @ rounded)
    beyond -= lines[:, 2:]
    near = beyond.max(axis=0) > -slack
    near[extremes] = True
    return np.asarray(near)
