"""`flingstep distances`: how far each site is from a fault, and on which side."""

import argparse
from pathlib import Path

from engine.cli.printing import add_json_flag, finish, number, print_table
from engine.scripting.fault_calls import survey_of
from engine.site_effects.hanging_wall import Survey
from engine.site_effects.survey_tables import DISTANCE_KEYS, TABLE_NAMES, distance_records, write_tables

_HEADINGS = ("station", "Rrup (km)", "Rjb (km)", "Rseis (km)", "Rx (km)", "Drms (km)", "side")


def configure(parser: argparse.ArgumentParser) -> None:
    add_survey_arguments(parser)


def run(options: argparse.Namespace) -> int:
    placed = read_survey(options)
    records = distance_records(placed)
    if options.out:
        write_tables(options.out, placed, [], force=options.force)
    if not options.json:
        rows = (
            [record["station"], *(number(record[key], ".2f") for key in DISTANCE_KEYS), record["side"]]
            for record in records
        )
        print_table(_HEADINGS, rows)
    return finish(options, {"sites": records}, placed.warnings, placed.sites.errors)


def add_survey_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "fault",
        metavar="FAULT",
        help="a table of corners or rectangles, a ShakeMap rupture, or a published slip model",
    )
    parser.add_argument("sites", metavar="SITES", help="a CSV with station, lat and lon columns")
    parser.add_argument(
        "--seismogenic-depth", type=float, metavar="KM", help="Rseis is to the fault below this (default: 3)"
    )
    parser.add_argument("--out", type=Path, metavar="DIR", help="also write the results as CSV files")
    parser.add_argument("--force", action="store_true", help="replace files that differ")
    add_json_flag(parser)


def read_survey(options: argparse.Namespace, *, given_sides: bool = False) -> Survey:
    if options.seismogenic_depth is not None and not 0 <= options.seismogenic_depth <= 100:
        options.usage_error("--seismogenic-depth must be from 0 to 100 km")
    if options.out:
        outputs = {(options.out / name).resolve() for name in TABLE_NAMES}
        if outputs & {Path(options.fault).resolve(), Path(options.sites).resolve()}:
            options.usage_error("--out would write over an input; choose another folder")
    return survey_of(
        options.fault, options.sites, given_sides=given_sides, seismogenic_depth_km=options.seismogenic_depth
    )
