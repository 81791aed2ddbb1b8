"""`flingstep event`: all the offsets of one earthquake together, with its slip and magnitude."""

import argparse
from pathlib import Path

from engine.cli.gathering import add_gathering_arguments, gather
from engine.cli.inputs import error_entry, given_earthquake
from engine.cli.printing import add_json_flag, conclude, error_message, print_table, progress_bar
from engine.event.observations import Estimate
from engine.event.solution import EventSolution
from engine.motion.aligned import COMPONENTS
from engine.scripting.event_calls import solve_study
from engine.study.study_file import is_study

_AGREEMENT = {True: "yes", False: "NO", None: "-"}


def configure(parser: argparse.ArgumentParser) -> None:
    # GNSS alone is enough.
    add_gathering_arguments(parser, paths_needed=False)
    parser.add_argument("--gnss", metavar="TABLE", help="positions, and any of east_cm, north_cm and up_cm")
    fault = parser.add_argument_group("the fault: a file, or a plane through the hypocentre")
    fault.add_argument("--fault", metavar="FAULT", help="a fault or a slip model (default: a study's own)")
    fault.add_argument("--strike", type=float, metavar="DEGREES", help="the plane dips to the right of it")
    fault.add_argument("--dip", type=float, metavar="DEGREES")
    fault.add_argument("--refine", action="store_true", help="move, turn and resize it to suit the offsets")
    parser.add_argument("--out", type=Path, metavar="DIR", help="write the slip, the offsets and the fault")
    parser.add_argument("--force", action="store_true", help="overwrite files that differ")
    add_json_flag(parser)


def run(options: argparse.Namespace) -> int:
    _check_usage(options)
    gathered = gather(options)
    plane = None if options.strike is None else (options.strike, options.dip)
    with progress_bar("Solving", "step") as progress:
        solved = solve_study(
            gathered.study,
            options.fault,
            options.gnss,
            options.stations,
            plane,
            given_earthquake(options),
            refine=options.refine,
            jobs=None,
            progress=progress,
        )
    document = solved.document(gathered.remarks)
    document["errors"][:0] = map(error_entry, gathered.failures)
    if options.out:
        solved.write(options.out, document, options.force, error_message)
    if not options.json:
        _print(solved.solution, show_plane=bool(plane or options.refine))
        for record in document["records"]:
            for warning in record["warnings"]:
                print(f"{record['station']}: {warning}")
    return conclude(options, document)


def _check_usage(options: argparse.Namespace) -> None:
    if not options.paths and not options.gnss:
        options.usage_error("give records, a study, or --gnss TABLE")
    if (options.strike is None) != (options.dip is None):
        options.usage_error("--strike and --dip go together")
    if options.strike is not None and options.fault:
        options.usage_error("give --fault, or --strike and --dip, but not both")
    if options.strike is None and not options.fault and not any(map(is_study, options.paths)):
        options.usage_error("give --fault FAULT, or --strike and --dip with --hypocenter LAT,LON,KM")
    if options.strike is not None and not (abs(options.strike) <= 360 and 1 <= options.dip <= 90):
        options.usage_error("--strike runs from 0 to 360 degrees, and --dip from 1 to 90")


def _print(solution: EventSolution, *, show_plane: bool) -> None:
    if solution.magnitude_range:
        low, high = solution.magnitude_range
        print(f"Mw {solution.magnitude:.2f} [{low:.2f}, {high:.2f}], from {solution.data_words}")
    else:
        print("No magnitude")
    for plane in solution.fault.placements() if show_plane else ():
        print(
            f"Plane: strike {plane.strike_deg:.0f}, dip {plane.dip_deg:.0f}, {plane.length_km:.0f} by "
            f"{plane.width_km:.0f} km, top centre at {plane.latitude_deg:.3f}, {plane.longitude_deg:.3f}, "
            f"{plane.top_depth_km:.1f} km deep"
        )
    rows = []
    for station in (each for kind in ("record", "gnss", "site") for each in solution.of_kind(kind)):
        lead = [station.name, station.observation.kind, _AGREEMENT[station.agrees]]
        shown = {"alone": station.alone, "others": station.others, "joint": station.joint}
        for label, estimate in shown.items() if station.alone else [("others", station.others)]:
            rows.append([*lead, label, *_cells(estimate)])
            lead = [""] * 3
    print_table(
        ("station", "kind", "agrees", "", *(f"{name} (cm) [90 % range]" for name in COMPONENTS)), rows
    )


def _cells(estimate: Estimate) -> list[str]:
    parts = zip(estimate.offset_cm, estimate.range_cm, strict=True)
    return [f"{at:.1f} [{span[0]:.1f}, {span[1]:.1f}]" if span else "-" for at, span in parts]
