"""`flingstep process`: the permanent offset and the fling of each record, and their exports."""

import argparse
import sys
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from engine.cli.inputs import add_input_arguments, error_entry, import_options, print_failures
from engine.cli.output import DONE, FAILED, add_json_flag, number, print_json, print_table, progress_bar
from engine.cli.process_options import add_process_arguments, check_usage, export_options, recipe_for
from engine.errors import ReadError, RecipeError, WriteError
from engine.export.delivery import Delivered, Destination, deliver, write_flatfile
from engine.export.provenance import Provenance, read_provenance
from engine.export.record_folder import RecordFolder, WouldOverwriteError
from engine.formats import Failure, ImportOptions, disk_path
from engine.motion.aligned import COMPONENTS
from engine.processing.recipe import Recipe
from engine.processing.summary import without_fling
from engine.study.entry import Entry
from engine.study.relinking import find_entries
from engine.study.study import Study
from engine.study.study_file import is_study, load_study

_HEADINGS = (
    *("station", "verdict", "fling (cm)", "at (deg)", "dynamic PGV (cm/s)", "at (deg)"),
    *(f"{name} (cm) [90 % range]" for name in COMPONENTS),
)


def configure(parser: argparse.ArgumentParser) -> None:
    add_input_arguments(parser)
    add_process_arguments(parser)
    add_json_flag(parser)


def run(options: argparse.Namespace) -> int:
    check_usage(options)
    given = read_provenance(options.recipe) if options.recipe else None
    try:
        exports = export_options(options, (given or Provenance()).export)
        study, failures = _gather(options, given)
        entries = [_prepared(entry, options, given) for entry in study.entries]
    except RecipeError as error:
        options.usage_error(str(error))
    destination = options.out and Destination(folder=options.out, options=exports, force=options.force)
    with progress_bar("Processing", "record") as progress:
        delivered = deliver(
            entries, destination, jobs=options.jobs, scheduler=options.scheduler, progress=progress
        )
    failures += [each.entry.failure for each in delivered if each.numbers is None and each.entry.failure]
    failures += [_unwritten(each.write_error) for each in delivered if each.write_error]
    if destination:
        try:
            write_flatfile(delivered, destination, study.fault)
        except WriteError as error:
            failures.append(_unwritten(error))
    records = [_describe(each, each.numbers) for each in delivered if each.numbers is not None]
    if options.json:
        print_json({"records": records, "errors": [error_entry(failure) for failure in failures]})
    elif records:
        _print(records, [each.entry.recipe for each in delivered if each.numbers is not None])
    print_failures(failures)
    return FAILED if failures else DONE


def _gather(options: argparse.Namespace, given: Provenance | None) -> tuple[Study, list[Failure]]:
    """The records under the paths, with those of any study among them that are not rejected."""
    study, failures = Study(), []
    studies = [path for path in options.paths if is_study(path)]
    for path in studies:
        try:
            loaded = load_study(Path(path))
        except ReadError as error:
            failures.append(Failure(path=error.path, message=str(error)))
            continue
        kept = tuple(entry for entry in loaded.entries if entry.review != "rejected")
        if len(kept) < len(loaded.entries):
            print(f"flingstep: {path}: left out {len(loaded.entries) - len(kept)} rejected", file=sys.stderr)
        study = Study(study.entries + kept, loaded.fault if len(studies) == 1 else None)
    answers = import_options(options)
    if given is not None and answers == ImportOptions():
        answers = given.import_options
    found: list[Entry] = []
    if paths := [path for path in options.paths if path not in studies]:
        with progress_bar("Reading", "file") as progress:
            found = list(_without_own_exports(find_entries(paths, answers, progress), options))
    failures += [entry.failure for entry in found if entry.failure]
    return replace(
        study, entries=(*study.entries, *(entry for entry in found if not entry.failure))
    ), failures


def _without_own_exports(entries: Iterator[Entry], options: argparse.Namespace) -> Iterator[Entry]:
    """With --out inside the folder that is read, a second run must not process what the first one wrote."""
    out = options.out and options.out.resolve()
    named = {Path(path).resolve() for path in options.paths}
    for entry in entries:
        file = disk_path(entry.source.files[0]).resolve()
        exported = file.parent.parent == out and file.name.startswith(f"{file.parent.name}_")
        inside = out not in named or RecordFolder(file.parent).sidecar.exists()
        if not (exported and inside and file not in named):
            yield entry


def _prepared(entry: Entry, options: argparse.Namespace, given: Provenance | None) -> Entry:
    recipe = recipe_for(options, entry.recipe if given is None else given.recipe)
    source = entry.source
    # Corrections to a header belong to the one record that they were made for.
    if given is not None and (given.source_sha256, given.source_key) == (entry.checksums, source.key):
        source = replace(source, overrides=given.overrides)
        entry = replace(entry, station=given.overrides.station or entry.station)
    if (recipe, source) == (entry.recipe, entry.source):
        return entry
    return replace(entry, recipe=recipe, source=source, summary=None, review="unreviewed")


def _unwritten(error: WriteError) -> Failure:
    advice = "; pass --force to overwrite it" if isinstance(error, WouldOverwriteError) else ""
    return Failure(path=error.path, message=f"{error}{advice}")


def _describe(delivered: Delivered, numbers: dict[str, Any]) -> dict[str, Any]:
    entry = delivered.entry
    return {
        "station": entry.station,
        "sensor": entry.sensor,
        "files": entry.source.files,
        **numbers,
        "warnings": [*entry.notices, *numbers["warnings"]],
        "out": delivered.folder and str(delivered.folder),
    }


def _print(records: Sequence[dict[str, Any]], recipes: Sequence[Recipe]) -> None:
    rows = list(map(_row, records, recipes))
    print_table(_HEADINGS, rows)
    for record, row in zip(records, rows, strict=True):
        for remark in dict.fromkeys([*record["quality"]["reasons"], *record["warnings"]]):
            print(f"{row[0]}: {remark}")


def _row(record: dict[str, Any], recipe: Recipe) -> list[str]:
    fling, dynamic = record["fling"], record["dynamic"]
    absent = without_fling(recipe, record["quality"]["status"])
    offsets = (
        "-" if span is None else f"{number(record['offset_cm'][name])} [{span[0]:.1f}, {span[1]:.1f}]"
        for name, span in record["offset_range_cm"].items()
    )
    return [
        f"{record['station']} {record['sensor']}".strip(),
        record["quality"]["status"],
        *((number(fling["amplitude_cm"]), number(fling["azimuth_deg"])) if fling else (absent, "-")),
        number(dynamic["pgv_cm_s"]),
        number(dynamic["pgv_azimuth_deg"]),
        *offsets,
    ]
