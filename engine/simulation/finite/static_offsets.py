"""Permanent displacement from a finite fault: the static term of the representation theorem."""

from dataclasses import dataclass

import numpy as np

from engine.faults.projection import convergence_deg
from engine.motion.rotation import rotation_to
from engine.simulation.finite.mesh import Cells, Mesh, Points
from engine.simulation.finite.scenario import Scenario
from engine.simulation.layered.greens import Paths, static_displacement
from engine.simulation.range_checks import SimulationError, check_range
from engine.support.arrays import FloatArray
from engine.support.progress import Progress, ignore_progress

_POINTS_PER_SIDE = 4
_SITES_AT_ONCE = 12
_NEAREST_M = 0.05
_PROFILE_POINTS_PER_SIDE = 36


@dataclass(frozen=True, eq=False)
class Profile:
    """Offsets on a line square to the first segment's top edge."""

    along_km: float
    across_km: FloatArray
    """Ascending; positive over the hanging wall."""
    offset_cm: FloatArray
    """[point, (east, north, up)]; NaN where the line meets a rupture."""


def static_offsets(scenario: Scenario, progress: Progress = ignore_progress) -> FloatArray:
    """Permanent displacement in cm, [site, (east, north, up)]."""
    mesh = Mesh(scenario)
    check_sites(scenario, mesh)
    return _offsets(scenario, mesh, scenario.sites_km, progress)


def static_profile(
    scenario: Scenario, along_km: float, reach_km: float, progress: Progress = ignore_progress
) -> Profile:
    """Out to `reach_km` on both sides, with points crowded where the line passes over a top edge."""
    check_range("the profile's position in km", along_km, -1000, 2500)
    check_range("the profile's reach in km", reach_km, 0.01, 1000)
    start, axes = scenario.trace_axes()
    spread = np.sinh(np.linspace(0.02, 4, _PROFILE_POINTS_PER_SIDE)) / np.sinh(4)
    across = [-reach_km * spread, reach_km * spread]
    for top in scenario.fault.corners[1:, :2, :2]:
        (first, first_across), (last, last_across) = sorted(((top - start) @ axes.T).tolist())
        if first < along_km < last:
            crossing = np.interp(along_km, [first, last], [first_across, last_across])
            across += [crossing - reach_km * spread[:15:3], crossing + reach_km * spread[:15:3]]
    across_km = np.unique(np.clip(np.concatenate(across), -reach_km, reach_km))
    sites_km = start + along_km * axes[0] + np.outer(across_km, axes[1])
    mesh = Mesh(scenario)
    clear = np.array([not _on_rupture(mesh, site) for site in sites_km])
    offset_cm = np.full((len(across_km), 3), np.nan)
    offset_cm[clear] = _offsets(scenario, mesh, sites_km[clear], progress)
    return Profile(along_km, across_km, offset_cm)


def check_sites(scenario: Scenario, mesh: Mesh) -> None:
    for site, position_km in zip(scenario.sites, scenario.sites_km, strict=True):
        if _on_rupture(mesh, position_km):
            raise SimulationError(
                f"site {site.name!r} lies on the surface rupture, whose two sides move differently: "
                "move it at least 0.1 m to one side"
            )


def static_points(scenario: Scenario, cells: Cells, site_km: FloatArray) -> Points:
    if scenario.settings.point_sources:
        return cells.points(1)
    return cells.refined_towards(1000 * site_km).points(_POINTS_PER_SIDE)


def to_true_north(scenario: Scenario, site_km: FloatArray) -> FloatArray:
    """The matrix from the local grid's (east, north, up) to the compass's at a site."""
    fault = scenario.fault
    if fault.origin_deg is None:
        return np.eye(3)
    latitude, longitude = map(float, fault.to_geographic(*site_km))
    return rotation_to(-convergence_deg(fault.origin_deg, latitude, longitude))[[1, 0, 2]]


def _on_rupture(mesh: Mesh, site_km: FloatArray) -> bool:
    return bool(mesh.patches.distance(1000 * site_km).min() < _NEAREST_M)


def _offsets(scenario: Scenario, mesh: Mesh, sites_km: FloatArray, progress: Progress) -> FloatArray:
    offsets = np.zeros((len(sites_km), 3))
    for first in range(0, len(sites_km), _SITES_AT_ONCE):
        progress(first, len(sites_km))
        batch = sites_km[first : first + _SITES_AT_ONCE]
        parts = [mesh.paths(static_points(scenario, mesh.patches, site), 1000 * site) for site in batch]
        shares = static_displacement(scenario.medium, Paths.joined(parts))
        starts = np.cumsum([0, *(len(part.depth_m) for part in parts[:-1])])
        for index, total in enumerate(np.add.reduceat(shares, starts), first):
            offsets[index] = 100 * to_true_north(scenario, sites_km[index]) @ total
    progress(len(sites_km), len(sites_km))
    return offsets
