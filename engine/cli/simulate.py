"""`flingstep simulate`: a circular fault, a point source in layers, a finite fault, or a slip model."""

import argparse
import math
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path

from engine.cli.output import DONE, add_json_flag, finish, number, print_json, print_table, progress_bar
from engine.errors import WouldOverwriteError
from engine.faults.readers.slip_files import read_slip_model
from engine.motion.aligned import COMPONENTS
from engine.simulation.circular import CircularFault
from engine.simulation.circular_scenario import CircularScenario, circular_motion
from engine.simulation.finite.fault_motions import simulate
from engine.simulation.finite.simulated_motion import PARTS, SiteMotion
from engine.simulation.finite.static_offsets import static_offsets
from engine.simulation.layered.point_source import PointSource, point_offsets, point_seismograms
from engine.simulation.layered.synthesis import Window
from engine.simulation.made_records import write_synthetic
from engine.simulation.range_checks import SimulationError
from engine.simulation.scenario_files import built_in, read_medium, read_scenario
from engine.simulation.slip_offsets import ON_RUPTURE, sites_in_frame, slip_offsets
from engine.site_effects.sites import read_sites
from engine.support.arrays import FloatArray
from engine.support.safe_writing import safe_name

_SiteOffset = tuple[str, FloatArray, tuple[str, ...]]
_CIRCULAR_FLAGS = ("radius", "slip", "rise-time", "vp", "vs")
_POINT_FLAGS = {
    "depth": "KM",
    "strike": "DEGREES",
    "dip": "DEGREES",
    "rake": "DEGREES",
    "moment": "NM",
    "distance": "KM",
    "azimuth": "DEGREES",
}
_POINT_DT_S = 0.05
_POINT_CORNER_HZ = 3.0


def configure(parser: argparse.ArgumentParser) -> None:
    kinds = parser.add_subparsers(dest="kind", required=True, metavar="KIND")
    circular = kinds.add_parser("circular", help="a circular fault in a full space, seen from its axis")
    circular.add_argument("--z", type=float, required=True, metavar="METRES", help="distance from the fault")
    for flag, item in zip(_CIRCULAR_FLAGS, fields(CircularFault), strict=True):
        circular.add_argument(
            f"--{flag}", dest=item.name, type=float, default=item.default, help="(%(default)g)"
        )
    point = kinds.add_parser("point", help="a point source in a layered half-space")
    point.add_argument(
        "--model", required=True, metavar="CSV", help="thickness_m, vp_m_s, vs_m_s, density_kg_m3"
    )
    for flag, unit in _POINT_FLAGS.items():
        point.add_argument(f"--{flag}", type=float, required=True, metavar=unit)
    point.add_argument("--static", action="store_true", help="the permanent offset alone, with no seismogram")
    point.add_argument("--rise-time", type=float, default=2.0, metavar="SECONDS", help="(%(default)g)")
    fault = kinds.add_parser("fault", help="a finite fault from a scenario")
    fault.add_argument("scenario", metavar="SCENARIO", help=f"a TOML file, or one of {', '.join(built_in())}")
    fault.add_argument(
        "--out", type=Path, metavar="DIR", help="also compute the motions, and write them here"
    )
    fault.add_argument("--parts", action="store_true", help="write the static and the dynamic motion too")
    fault.add_argument("--force", action="store_true", help="overwrite files")
    slip = kinds.add_parser("slip", help="the static offsets of a published slip model")
    slip.add_argument("slip_model", metavar="MODEL", help=".fsp, .param, FFM.geojson, Coulomb .inp or .srf")
    slip.add_argument("sites", metavar="SITES", help="a table with station, lat and lon columns")
    slip.add_argument("--model", metavar="CSV", help="layers; without them, a uniform half-space")
    for each in (circular, point, fault, slip):
        add_json_flag(each)


def run(options: argparse.Namespace) -> int:
    if options.kind == "slip":
        return _slip(options)
    if options.kind == "fault":
        _fault(options)
        return DONE
    try:
        found = _circular(options) if options.kind == "circular" else _point(options)
    except SimulationError as error:
        options.usage_error(str(error))
    if options.json:
        print_json(found)
        return DONE
    single = {key: value for key, value in found.items() if isinstance(value, float)}
    print_table(list(single), [[number(value, ".6g") for value in single.values()]])
    if isinstance(series := found.get("seismogram"), dict):
        print()
        print_table(
            list(series), ([f"{value:.6g}" for value in row] for row in zip(*series.values(), strict=True))
        )
    return DONE


def _circular(options: argparse.Namespace) -> dict[str, object]:
    fault = CircularFault(**{item.name: getattr(options, item.name) for item in fields(CircularFault)})
    displacement, velocity = fault.peaks(options.z)
    return {
        "static_m": fault.static_m(options.z),
        "peak_displacement_m": displacement,
        "peak_velocity_m_s": velocity,
    }


def _point(options: argparse.Namespace) -> dict[str, object]:
    medium, site = read_medium(options.model), (options.distance, options.azimuth)
    source = PointSource(options.depth, options.strike, options.dip, options.rake, options.moment)
    keys = [f"{name}_m" for name in COMPONENTS]
    found: dict[str, object] = dict(zip(keys, point_offsets(medium, source, *site)[0].tolist(), strict=True))
    if not options.static:
        slowest_km_s = math.tau / medium.largest_wavenumber(math.tau) / 1000
        duration_s = (options.distance + options.depth) / slowest_km_s + abs(options.rise_time) + 15
        window = Window(duration_s, _POINT_DT_S, _POINT_CORNER_HZ)
        with progress_bar("Simulating", "frequency") as progress:
            motion = point_seismograms(medium, source, *site, ("cosine", options.rise_time), window, progress)
        found["seismogram"] = {
            "time_s": window.time_s.tolist(),
            **dict(zip(keys, motion[0].tolist(), strict=True)),
        }
    return found


def _fault(options: argparse.Namespace) -> None:
    scenario = read_scenario(options.scenario)
    motions: tuple[SiteMotion, ...] = ()
    with progress_bar("Simulating", "step") as progress:
        if isinstance(scenario, CircularScenario):
            motions = tuple(
                circular_motion(scenario.circular, z_m) for z_m in dict.fromkeys(scenario.distances_m)
            )
        elif options.out:
            _paths(options, [site.name for site in scenario.sites])
            motions = simulate(scenario, progress).sites
        if motions or isinstance(scenario, CircularScenario):
            found = [(each.station, each.offset_cm, each.warnings) for each in motions]
        else:
            offsets = static_offsets(scenario, progress)
            found = [(site.name, offset, ()) for site, offset in zip(scenario.sites, offsets, strict=True)]
    if options.out:
        for motion, paths in zip(motions, _paths(options, [each.station for each in motions]), strict=True):
            for part, path in zip(PARTS, paths, strict=False):
                write_synthetic(motion.record(part), path)
    if options.json:
        print_json({"sites": _site_entries(found)})
    else:
        _print_sites(found)


def _slip(options: argparse.Namespace) -> int:
    model = read_slip_model(options.slip_model)
    sites = read_sites(options.sites, local=model.fault.origin_deg is None)
    medium = read_medium(options.model) if options.model else None
    with progress_bar("Simulating", "site") as progress:
        offsets = slip_offsets(model, sites_in_frame(model, sites), medium, progress)
    found = [
        (site.station, offset, (ON_RUPTURE,) if math.isnan(offset[0]) else ())
        for site, offset in zip(sites.sites, offsets, strict=True)
    ]
    if not options.json:
        print(f"Mw {model.magnitude:.2f}")
        _print_sites(found)
    document = {"magnitude": model.magnitude, "sites": _site_entries(found)}
    return finish(options, document, [*model.warnings, *sites.warnings], sites.errors)


def _site_entries(found: Sequence[_SiteOffset]) -> list[dict[str, object]]:
    return [
        {
            "station": name,
            "offset_cm": dict(zip(COMPONENTS, offset.tolist(), strict=True)),
            "warnings": warnings,
        }
        for name, offset, warnings in found
    ]


def _print_sites(found: Sequence[_SiteOffset]) -> None:
    print_table(
        ("station", *(f"{name} (cm)" for name in COMPONENTS)),
        ([name, *map(number, offset)] for name, offset, _ in found),
    )
    for name, _, warnings in found:
        for warning in warnings:
            print(f"{name}: {warning}")


def _paths(options: argparse.Namespace, stations: list[str]) -> list[list[Path]]:
    """For each station, a file for each part. Raises WriteError if one would be overwritten."""
    names = [safe_name(station) for station in stations]
    if len({name.casefold() for name in names}) < len(names):
        names = [f"{place}_{name}" for place, name in enumerate(names, 1)]
    endings = ("", "_static", "_dynamic") if options.parts else ("",)
    paths = [[options.out / f"{name}{ending}.csv" for ending in endings] for name in names]
    for path in (path for group in paths for path in group if path.exists() and not options.force):
        raise WouldOverwriteError(str(path), "a file of that name is there")
    return paths
