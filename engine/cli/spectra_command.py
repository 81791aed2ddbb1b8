"""`flingstep spectra`: response spectra of the raw, corrected or dynamic motion."""

import argparse
from typing import Any

import numpy as np
from tqdm import tqdm

from engine.cli.inputs import add_input_arguments, error_entry, import_options, print_failures
from engine.cli.printing import DONE, FAILED, add_json_flag, number, print_json, print_table
from engine.errors import FlingstepError, ReadError, RecipeError
from engine.formats import Failure, load, scan
from engine.measures.spectra import (
    DEFAULT_DAMPING,
    DEFAULT_PERIODS_S,
    check_damping,
    checked_periods,
    response_spectra,
)
from engine.motion.aligned import DIRECTIONS, Frame, Motion
from engine.motion.alignment import align
from engine.motion.record import Record
from engine.support.arrays import FloatArray

_COLUMNS = {
    **{f"psa_{name}_cm_s2": name for name in DIRECTIONS},
    "rotd50_cm_s2": "RotD50",
    "rotd100_cm_s2": "RotD100",
}


def configure(parser: argparse.ArgumentParser) -> None:
    add_input_arguments(parser)
    parser.add_argument(
        "--periods",
        type=_periods,
        default=DEFAULT_PERIODS_S,
        metavar="SECONDS,...",
        help="oscillator periods; 0 is the peak acceleration (default: 100 from 0.01 to 20)",
    )
    parser.add_argument(
        "--damping",
        type=_damping,
        default=DEFAULT_DAMPING,
        metavar="FRACTION",
        help="of critical (default: %(default)s)",
    )
    parser.add_argument(
        "--motion",
        choices=("raw", "corrected", "dynamic"),
        default="corrected",
        help="the samples untouched, baseline-corrected with the fling (default), or without the fling",
    )
    add_json_flag(parser)


def run(options: argparse.Namespace) -> int:
    records, failures = [], []
    found = scan(options.paths, import_options(options))
    for item in tqdm(found, unit=" records", disable=None, leave=False, delay=1.0):
        if isinstance(item, Failure):
            failures.append(item)
            continue
        try:
            records.append(_describe(load(item.source), options))
        except ReadError as error:
            failures.append(Failure(path=error.path, message=str(error)))
        except FlingstepError as error:
            path = item.source.files[0]
            failures.append(Failure(path=path, message=f"{path}: {error}"))
    if options.json:
        print_json({"records": records, "errors": [error_entry(failure) for failure in failures]})
    else:
        for record in records:
            _print_record(record)
    print_failures(failures)
    return FAILED if failures else DONE


def _motion(record: Record, name: str) -> tuple[Motion, FloatArray, list[str]]:
    """With the acceleration of that name, and the warnings."""
    if name == "raw":
        motion = align(record)
        return motion, motion.acceleration, [*record.warnings, *motion.warnings]
    from engine.processing.pipeline import process

    result = process(record)
    # Long periods inherit whatever is doubtful about the correction.
    warnings = [*result.warnings, *result.quality.reasons]
    return result.motion, result.sum_of(name).acceleration(np.eye(3)), warnings


def _describe(record: Record, options: argparse.Namespace) -> dict[str, Any]:
    motion, acceleration, warnings = _motion(record, options.motion)
    spectra = response_spectra(acceleration, motion.dt_s, options.periods, options.damping)
    found = {name: spectra.along_axis(axis).tolist() for name, axis in motion.frame.directions.items()}
    if motion.frame.horizontals == 2:
        found |= {"RotD50": spectra.rotd50.tolist(), "RotD100": spectra.rotd100.tolist()}
    return {
        "station": record.station,
        "sensor": record.sensor,
        "files": record.files,
        "warnings": list(dict.fromkeys([*warnings, *_gaps(motion.frame)])),
        "motion": options.motion,
        "damping": options.damping,
        "period_s": spectra.period_s.tolist(),
        **{key: found.get(name, [None] * spectra.period_s.size) for key, name in _COLUMNS.items()},
    }


def _gaps(frame: Frame) -> list[str]:
    if frame.horizontals < 2:
        return ["RotD50, RotD100 and any direction that was not recorded need two horizontal channels."]
    if not frame.oriented:
        return ["The sensor's azimuths are unknown, so the spectra are along its own axes, h1 and h2."]
    return []


def _print_record(record: dict[str, Any]) -> None:
    name = f"{record['station']} {record['sensor']}".strip()
    print(f"{name}: PSA (cm/s2) of the {record['motion']} motion, {100 * record['damping']:g} % damping")
    shown = {key: title for key, title in _COLUMNS.items() if record[key][0] is not None}
    columns = [record[key] for key in ("period_s", *shown)]
    rows = ([number(value, ".4g") for value in row] for row in zip(*columns, strict=True))
    print_table(("period (s)", *shown.values()), rows)
    for warning in record["warnings"]:
        print(f"{name}: {warning}")
    print()


def _periods(text: str) -> FloatArray:
    try:
        return checked_periods([float(part) for part in text.split(",")])
    except RecipeError as error:
        raise argparse.ArgumentTypeError(str(error)) from error
    except ValueError as error:
        raise argparse.ArgumentTypeError(f"{text!r} is not a list of seconds, such as 0.1,1,10") from error


def _damping(text: str) -> float:
    try:
        check_damping(float(text))
    except RecipeError as error:
        raise argparse.ArgumentTypeError(str(error)) from error
    except ValueError as error:
        raise argparse.ArgumentTypeError(f"{text!r} is not a fraction of critical, such as 0.05") from error
    return float(text)
