"""The arguments and messages shared by every command that reads records."""

import argparse
import sys
from collections.abc import Iterable

from engine.formats import Failure, ImportOptions
from engine.formats.finding import limits
from engine.formats.readers.plain.column_roles import WRAPPED, answered_column
from engine.motion import units

_FLAGS = {
    "units": "--units (g, gal, m/s2, ...)",
    "dt_s": "--dt SECONDS",
    "columns": "--columns (such as time,east,north,up)",
}


def add_input_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("paths", nargs="+", metavar="PATH", help="a file, a folder or a zip")
    group = parser.add_argument_group("for files that do not say")
    names = ", ".join(units.CM_S2_PER_UNIT).replace("%", "%%")
    group.add_argument("--units", type=_unit, metavar="UNIT", help=f"the unit of acceleration: {names}")
    group.add_argument("--dt", type=_interval, metavar="SECONDS", help="the sampling interval")
    group.add_argument(
        "--columns",
        type=_columns,
        metavar="ROLE,...",
        help="one of time, east, north, up, down, az<degrees>, h1, h2 (azimuth unknown) or skip per column; "
        "or wrapped[,DIRECTION] for one channel written several samples to a line",
    )


def import_options(options: argparse.Namespace) -> ImportOptions:
    return ImportOptions(units=options.units, dt_s=options.dt, columns=options.columns)


def error_entry(failure: Failure) -> dict[str, str]:
    flags = " and ".join(_FLAGS[need] for need in failure.needs)
    return {"path": failure.path, "message": f"{failure.message}; pass {flags}" if flags else failure.message}


def print_failures(failures: Iterable[Failure]) -> None:
    for failure in failures:
        print(f"flingstep: {error_entry(failure)['message']}", file=sys.stderr)


def _unit(text: str) -> str:
    if units.quantity_of(text) != "acceleration":
        raise argparse.ArgumentTypeError(f"{text!r} is not one of {', '.join(units.CM_S2_PER_UNIT)}")
    return units.canonical(text)


def _interval(text: str) -> float:
    low, high = limits.DT_RANGE_S
    try:
        if low <= float(text) <= high:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a number of seconds from {low:g} to {high:g}")


def _columns(text: str) -> tuple[str, ...]:
    roles = tuple(role.strip().lower() for role in text.split(","))
    try:
        named = (roles[1:] or ("h1",)) if roles[0] == WRAPPED else roles
        axes = [column.axis for column in map(answered_column, named) if column.axis]
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from error
    if not axes:
        raise argparse.ArgumentTypeError("name at least one column of acceleration")
    return roles
