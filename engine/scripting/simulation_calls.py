"""`simulate` for scripts."""

import math
from collections.abc import Sequence
from pathlib import Path

from engine.faults.readers.slip_files import read_slip_model
from engine.faults.slip_model import SlipModel
from engine.motion.aligned import COMPONENTS
from engine.motion.record import Record
from engine.scripting.documents import Document, with_problems
from engine.simulation.circular_scenario import CircularScenario, circular_motion
from engine.simulation.finite.fault_motions import simulate
from engine.simulation.finite.scenario import Scenario
from engine.simulation.finite.simulated_motion import SiteMotion
from engine.simulation.finite.static_offsets import static_offsets
from engine.simulation.layered.medium import Medium
from engine.simulation.layered.point_source import PointSource, point_offsets
from engine.simulation.scenario_files import read_medium, read_scenario
from engine.simulation.slip_offsets import ON_RUPTURE, sites_in_frame, slip_offsets
from engine.site_effects.sites import Sites, read_sites
from engine.support.arrays import FloatArray
from engine.support.progress import Progress, ignore_progress

SiteOffset = tuple[str, FloatArray, tuple[str, ...]]
"""A site's name, its offset in cm, and warnings."""


def simulate_offsets(scenario: str | Path) -> Document:
    """From a TOML file or a built-in name, what `flingstep simulate fault --json` prints."""
    return {"sites": site_entries(scenario_offsets(read_scenario(scenario)))}


def simulate_records(scenario: str | Path) -> list[Record]:
    """The motion at each site of a scenario, as synthetic records."""
    return [motion.record() for motion in scenario_motions(read_scenario(scenario))]


def simulate_slip(model: str | Path, sites: str | Path, layers: str | Path | None = None) -> Document:
    """From a published slip model and a site table, what `flingstep simulate slip --json` prints."""
    return slip_document(model, sites, layers)


def simulate_point(
    layers: str | Path,
    *,
    depth_km: float,
    strike_deg: float,
    dip_deg: float,
    rake_deg: float,
    moment_n_m: float,
    distance_km: float,
    azimuth_deg: float,
) -> Document:
    """What `flingstep simulate point --static --json` prints."""
    source = PointSource(depth_km, strike_deg, dip_deg, rake_deg, moment_n_m)
    (offset_m,) = point_offsets(read_medium(layers), source, distance_km, azimuth_deg).tolist()
    return {f"{name}_m": value for name, value in zip(COMPONENTS, offset_m, strict=True)}


def scenario_motions(
    scenario: Scenario | CircularScenario, progress: Progress = ignore_progress
) -> tuple[SiteMotion, ...]:
    if isinstance(scenario, CircularScenario):
        return tuple(circular_motion(scenario.circular, z_m) for z_m in dict.fromkeys(scenario.distances_m))
    return simulate(scenario, progress).sites


def scenario_offsets(
    scenario: Scenario | CircularScenario, progress: Progress = ignore_progress
) -> list[SiteOffset]:
    if isinstance(scenario, CircularScenario):
        return [(each.station, each.offset_cm, each.warnings) for each in scenario_motions(scenario)]
    offsets = static_offsets(scenario, progress)
    return [(site.name, offset, ()) for site, offset in zip(scenario.sites, offsets, strict=True)]


def slip_document(
    model_path: str | Path,
    sites_path: str | Path,
    layers: str | Path | None,
    progress: Progress = ignore_progress,
) -> Document:
    model = read_slip_model(model_path)
    sites = read_sites(sites_path, local=model.fault.origin_deg is None)
    found = _placed_offsets(model, sites, read_medium(layers) if layers else None, progress)
    document = {"magnitude": model.magnitude, "sites": site_entries(found)}
    return with_problems(document, [*model.warnings, *sites.warnings], sites.errors)


def site_entries(found: Sequence[SiteOffset]) -> list[Document]:
    return [
        {
            "station": name,
            "offset_cm": {
                key: None if math.isnan(value) else value
                for key, value in zip(COMPONENTS, offset.tolist(), strict=True)
            },
            "warnings": list(warnings),
        }
        for name, offset, warnings in found
    ]


def _placed_offsets(
    model: SlipModel, sites: Sites, medium: Medium | None, progress: Progress
) -> list[SiteOffset]:
    offsets = slip_offsets(model, sites_in_frame(model, sites), medium, progress)
    return [
        (site.station, offset, (ON_RUPTURE,) if math.isnan(offset[0]) else ())
        for site, offset in zip(sites.sites, offsets, strict=True)
    ]
