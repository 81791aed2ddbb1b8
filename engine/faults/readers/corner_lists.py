"""Divides a list of corners into quadrilaterals, leaving none of them out."""

import numpy as np

from engine.faults.geometry import FaultError
from engine.faults.outlines import strip
from engine.support.arrays import FloatArray


def pieces_of(points: FloatArray, by_fours: bool = False) -> list[FloatArray]:
    """From shape (n, 3), depth last: closed outlines one after another, or one open outline.

    With `by_fours`, open outlines of four corners each are tried before the one.
    """
    rings = _closed_rings(points)
    if not rings and by_fours and len(points) % 4 == 0:
        fours = np.split(points, len(points) // 4)
        rings = [] if _is_one_outline(points[:, 2]) else fours
    pieces = []
    for ring in rings or [points]:
        if not (own := strip(ring)):
            raise FaultError("its corners enclose no area")
        pieces += own
    return pieces


def check_depths(quadrilaterals: list[FloatArray]) -> None:
    """An outline on a map has one depth throughout, which says nothing of where the fault lies."""
    depths = np.array(quadrilaterals)[..., 2]
    if np.ptp(depths) == 0 or (depths <= 0).all(axis=1).any():
        if depths.min() < 0 and depths.max() <= 0:
            raise FaultError("a corner's depth is impossible: depths are in km, positive down")
        raise FaultError(
            "an outline is flat, with all its corners at one depth, so it is a map's outline and no fault "
            "plane; give the depths of its top and bottom edges"
        )


def _closed_rings(points: FloatArray) -> list[FloatArray]:
    """Empty unless the whole list divides into outlines that each return to their first corner."""
    rings, start = [], 0
    while start < len(points):
        returns = np.flatnonzero((points[start + 4 :: 2] == points[start]).all(axis=1))
        if not len(returns):
            return []
        end = start + 5 + 2 * int(returns[0])
        rings.append(points[start:end])
        start = end
    return rings


def _is_one_outline(depths: FloatArray) -> bool:
    """One half of the corners lies well above the other, as a top edge does above a bottom edge."""
    one, other = np.split(depths, 2)
    gap = max(other.min() - one.max(), one.min() - other.max())
    return bool(gap > np.ptp(depths) / 2)
