"""What `inelastic` and `sliding` share: their flags, and the walk over records."""

import argparse
import math
from collections.abc import Callable, Mapping

from engine.cli.gathering import add_gathering_arguments, gather
from engine.cli.inputs import error_entry, print_failures
from engine.cli.printing import DONE, FAILED, add_json_flag, number, print_json, print_table, progress_bar
from engine.errors import FileError, FlingstepError
from engine.formats import Failure, load
from engine.motion.aligned import DIRECTIONS
from engine.scripting.documents import Document
from engine.scripting.structure_calls import MOTIONS


def add_structure_arguments(parser: argparse.ArgumentParser) -> None:
    add_gathering_arguments(parser)
    parser.add_argument(
        "--motion",
        choices=MOTIONS,
        default="corrected",
        help="the samples untouched, baseline-corrected with the fling (default), or without the fling",
    )
    parser.add_argument(
        "--component", type=_component, metavar="east|north|up|AZIMUTH", help="default: the first horizontal"
    )
    add_json_flag(parser)


def numbers_within(low: float, high: float) -> Callable[[str], list[float]]:
    def parse(text: str) -> list[float]:
        try:
            values = [float(part) for part in text.split(",")]
        except ValueError:
            values = [math.nan]
        if not all(low <= value <= high for value in values):
            raise argparse.ArgumentTypeError(f"{text!r} is not a list of numbers from {low:g} to {high:g}")
        return values

    return parse


def run_on_records(
    options: argparse.Namespace, work: Callable[..., Document], headings: Mapping[str, str]
) -> int:
    """A study's records are processed with their own recipes."""
    gathered = gather(options)
    records, failures = [], gathered.failures
    with progress_bar("Computing", "record") as progress:
        for done, entry in enumerate(gathered.study.entries):
            progress(done, len(gathered.study.entries))
            try:
                record = load(entry.source)
                records.append(
                    work(record, motion=options.motion, component=options.component, recipe=entry.recipe)
                )
            except FileError as error:
                failures.append(Failure(path=error.path, message=str(error)))
            except FlingstepError as error:
                path = entry.source.files[0]
                failures.append(Failure(path=path, message=f"{path}: {error}"))
    if options.json:
        print_json({"records": records, "errors": [error_entry(failure) for failure in failures]})
    else:
        for each in records:
            _print(each, headings)
    print_failures(failures)
    return FAILED if failures else DONE


def _print(record: Document, headings: Mapping[str, str]) -> None:
    name = f"{record['station']} {record['sensor']}".strip()
    print(f"{name}: the {record['motion']} motion, along {record['component']}")
    print_table(
        list(headings.values()), ([number(case[key], ".4g") for key in headings] for case in record["cases"])
    )
    for warning in record["warnings"]:
        print(f"{name}: {warning}")
    print()


def _component(text: str) -> str | float:
    if text.lower() in DIRECTIONS:
        return text.lower()
    try:
        return numbers_within(-360, 360)(text.replace(",", "?"))[0]
    except argparse.ArgumentTypeError:
        raise argparse.ArgumentTypeError(f"{text!r} is not {', '.join(DIRECTIONS)} or an azimuth") from None
