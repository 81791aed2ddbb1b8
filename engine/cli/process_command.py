"""`flingstep process`: the permanent offset and the fling of each record, and their exports."""

import argparse
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from engine.cli.gathering import add_gathering_arguments, gather
from engine.cli.inputs import error_entry, given_earthquake, print_failures
from engine.cli.printing import (
    DONE,
    FAILED,
    add_json_flag,
    error_message,
    number,
    print_json,
    print_table,
    progress_bar,
)
from engine.cli.process_options import add_process_arguments, check_usage, export_options, recipe_for
from engine.errors import RecipeError
from engine.export.delivery import Destination, deliver
from engine.export.provenance import Provenance, read_provenance
from engine.formats import Failure
from engine.motion.aligned import COMPONENTS
from engine.processing.recipe import Recipe
from engine.processing.summary import without_fling
from engine.processing.verdict.finding_words import finding_words
from engine.processing.verdict.quality import Quality
from engine.scripting.study_calls import finish_export
from engine.study.entry import Entry
from engine.support.json_values import from_data

_PREFIXES = {"h1": "H1 ", "h2": "H2 "}
_HEADINGS = (
    *(
        "station",
        "start (UTC)",
        "finding",
        "verdict",
        "fling (cm) [90 % range]",
        "at (deg)",
        "dynamic PGV (cm/s)",
        "at (deg)",
    ),
    *(f"{name} (cm) [90 % range]" for name in COMPONENTS),
)


def configure(parser: argparse.ArgumentParser) -> None:
    add_gathering_arguments(parser)
    add_process_arguments(parser)
    add_json_flag(parser)


def run(options: argparse.Namespace) -> int:
    check_usage(options)
    given = read_provenance(options.recipe) if options.recipe else None
    try:
        exports = export_options(options, (given or Provenance()).export)
        gathered = gather(options, given.import_options if given else None)
        study, failures = gathered.study, gathered.failures
        entries = [_prepared(entry, options, given) for entry in study.entries]
    except RecipeError as error:
        options.usage_error(str(error))
    destination = options.out and Destination(folder=options.out, options=exports, force=options.force)
    with progress_bar("Processing", "record") as progress:
        delivered = deliver(
            entries, destination, jobs=options.jobs, scheduler=options.scheduler, progress=progress
        )
    failures += [each.entry.failure for each in delivered if each.numbers is None and each.entry.failure]
    unwritten = finish_export(delivered, destination, study.fault, gathered.rejected)
    failures += [Failure(path=error.path, message=error_message(error)) for error in unwritten]
    records = [
        each.described(gathered.remarks[each.entry.id]) for each in delivered if each.numbers is not None
    ]
    if options.json:
        print_json({"records": records, "errors": [error_entry(failure) for failure in failures]})
    elif records:
        _print(records, [each.entry.recipe for each in delivered if each.numbers is not None])
    print_failures(failures)
    return FAILED if failures else DONE


def _prepared(entry: Entry, options: argparse.Namespace, given: Provenance | None) -> Entry:
    recipe = recipe_for(options, entry.recipe if given is None else given.recipe)
    source = entry.source
    from_flags = options.stations or given_earthquake(options)
    # Corrections to a header belong to the one record that they were made for.
    if given is not None and (given.source_sha256, given.source_key) == (entry.checksums, source.key):
        flagged = {name: value for name, value in vars(source.overrides).items() if value not in (None, ())}
        source = replace(source, overrides=replace(given.overrides, **(flagged if from_flags else {})))
        entry = replace(entry, station=given.overrides.station or entry.station)
    if (recipe, source) == (entry.recipe, entry.source):
        return entry
    return replace(entry, recipe=recipe, source=source, summary=None, review="unreviewed")


def _print(records: Sequence[dict[str, Any]], recipes: Sequence[Recipe]) -> None:
    rows = list(map(_row, records, recipes))
    print_table(_HEADINGS, rows)
    for record, row in zip(records, rows, strict=True):
        for remark in dict.fromkeys([*record["quality"]["reasons"], *record["warnings"]]):
            print(f"{row[0]}: {remark}")


def _row(record: dict[str, Any], recipe: Recipe) -> list[str]:
    fling, dynamic, quality = record["fling"], record["dynamic"], from_data(Quality, record["quality"])
    absent = without_fling(recipe, quality.status, quality.finding)
    amplitude = fling and _with_range(fling["amplitude_cm"], fling["amplitude_range_cm"])
    offsets, spans = record["offset_cm"], record["offset_range_cm"]
    # Horizontals of unknown azimuth stand in the columns of east and north, under their own names.
    names = ("h2", "h1", "up") if "h1" in offsets else COMPONENTS
    return [
        f"{record['station']} {record['sensor']}".strip(),
        (record["start_utc"] or "-")[:16].replace("T", " "),
        finding_words(quality).label,
        quality.status,
        *((amplitude, number(fling["azimuth_deg"])) if fling else (absent, "-")),
        number(dynamic["pgv_cm_s"]),
        number(dynamic["pgv_azimuth_deg"]),
        *(_PREFIXES.get(name, "") + _with_range(offsets.get(name), spans.get(name)) for name in names),
    ]


def _with_range(value: float | None, span: Sequence[float] | None) -> str:
    return number(value) + (f" [{span[0]:.1f}, {span[1]:.1f}]" if span else "")
