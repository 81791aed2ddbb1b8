"""Permanent displacement from a slip model, in a uniform half-space or in layers."""

import numpy as np

from engine.faults import projection
from engine.faults.patches import Patches
from engine.faults.slip_model import SlipModel
from engine.simulation.finite.mesh import Cells
from engine.simulation.half_space import rectangle_response
from engine.simulation.layered.greens import Paths, potency_tensor, static_displacement
from engine.simulation.layered.medium import Medium
from engine.simulation.range_checks import SimulationError
from engine.site_effects.sites import Sites
from engine.support.arrays import FloatArray
from engine.support.progress import Progress, ignore_progress

ON_RUPTURE = "It lies on the surface rupture, whose two sides move differently: move it 0.1 m to one side."
_PAIRS_AT_ONCE = 200_000
_ON_RUPTURE_M = 0.05
_POINTS_BY_SIZE = ((0.0, 0.03, 1), (0.03, 0.3, 2), (0.3, np.inf, 4))
"""Gauss points a side, for cells whose size over their distance lies between two bounds."""


def slip_offsets(
    model: SlipModel, sites_km: FloatArray, medium: Medium | None = None, progress: Progress = ignore_progress
) -> FloatArray:
    """In cm, [site, (east, north, up)] by the compass, at rows of east and north in the fault's frame.

    Without layers the ground is a half-space with a Poisson's ratio of 0.25. A site on a surface rupture,
    whose two sides move differently, gets NaN.
    """
    slipping = model.slip_m > 0
    patches, vectors = model.patches[slipping], model.slip_vectors_m[slipping]
    cells = _cells(patches)
    at_surface = _cells(patches[patches.top_centre_km[:, 2] < _ON_RUPTURE_M / 1000])
    clear = np.flatnonzero(
        [not (at_surface.distance(1000 * site) < _ON_RUPTURE_M).any() for site in sites_km]
    )
    if medium is not None:
        cells = _cut_at(cells, medium.tops_m)
        shapes = zip(patches.strike_deg, patches.dip_deg, model.rake_deg[slipping], strict=True)
        potency = np.array([potency_tensor(*shape) for shape in shapes]) * model.slip_m[slipping, None, None]
    offset_m = np.full((len(sites_km), 3), np.nan)
    step = max(_PAIRS_AT_ONCE // (max(len(patches), 1) * (1 if medium is None else 8)), 1)
    for first in range(0, len(clear), step):
        progress(first, len(clear))
        chosen = clear[first : first + step]
        if medium is None:
            offset_m[chosen] = np.tensordot(rectangle_response(patches, sites_km[chosen]), vectors, 2)
        else:
            offset_m[chosen] = _layered(cells, potency, 1000 * sites_km[chosen], medium)
    progress(len(clear), len(clear))
    return 100 * _by_compass(model, sites_km, offset_m)


def sites_in_frame(model: SlipModel, sites: Sites) -> FloatArray:
    """Rows of east and north in km. Raises SimulationError if only one of the two is on the map."""
    position = np.array([site.position for site in sites.sites], dtype=float).reshape(-1, 2)
    if sites.local != (model.fault.origin_deg is None):
        have, want = (
            ("km", "latitude and longitude") if sites.local else ("degrees", "x_east_km and y_north_km")
        )
        raise SimulationError(f"the sites are placed in {have}, and this slip model needs their {want}")
    return position if sites.local else np.stack(model.fault.to_local(*position.T), axis=1)


def _cells(patches: Patches) -> Cells:
    start, end, _, below = 1000 * patches.corners_km.transpose(1, 0, 2)
    return Cells(start, np.stack([end - start, below - start], axis=1), np.arange(len(patches)))


def _cut_at(cells: Cells, depths_m: FloatArray) -> Cells:
    """So that no cell crosses an interface, where the integrand jumps."""
    for depth_m in depths_m:
        above = (depth_m - cells.corner[:, 2]) / np.maximum(cells.sides[:, 1, 2], 1e-9)
        crossing = (above > 1e-6) & (above < 1 - 1e-6)
        upper, lower = cells.sides.copy(), cells.sides[crossing]
        upper[crossing, 1] *= above[crossing, None]
        lower[:, 1] -= upper[crossing, 1]
        corner = np.concatenate([cells.corner, cells.corner[crossing] + upper[crossing, 1]])
        cells = Cells(corner, np.concatenate([upper, lower]), np.append(cells.patch, cells.patch[crossing]))
    return cells


def _layered(cells: Cells, potency_m: FloatArray, sites_m: FloatArray, medium: Medium) -> FloatArray:
    parts = []
    for site_m in sites_m:
        refined = cells.refined_towards(site_m)
        size = refined.sizes.max(axis=1) / refined.distance(site_m)
        paths = []
        for low, high, count in _POINTS_BY_SIZE:
            chosen = (size >= low) & (size < high)
            points = Cells(refined.corner[chosen], refined.sides[chosen], refined.patch[chosen]).points(count)
            paths.append(
                Paths.between(points.position, potency_m[points.patch] * points.area[:, None, None], site_m)
            )
        parts.append(Paths.joined(paths))
    shares = static_displacement(medium, Paths.joined(parts))
    return np.add.reduceat(shares, np.cumsum([0, *(len(part.depth_m) for part in parts[:-1])]))


def _by_compass(model: SlipModel, sites_km: FloatArray, offset: FloatArray) -> FloatArray:
    fault = model.fault
    if fault.origin_deg is None or not len(sites_km):
        return offset
    turn = np.radians(projection.convergences_deg(fault.origin, *fault.to_geographic(*sites_km.T)))
    east, north, up = offset.T
    return np.stack(
        [east * np.cos(turn) + north * np.sin(turn), north * np.cos(turn) - east * np.sin(turn), up], axis=1
    )
