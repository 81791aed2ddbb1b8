"""The entries that a command's paths and flags add up to: files, folders, zips and studies."""

import argparse
import sys
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from engine.cli.inputs import add_earthquake_arguments, add_input_arguments, given_earthquake, import_options
from engine.cli.printing import print_warning, progress_bar
from engine.errors import ReadError
from engine.export.record_folder import RecordFolder
from engine.formats import Failure, ImportOptions, disk_path
from engine.formats.finding.file_names import expanded
from engine.motion.earthquake import overridden
from engine.study.entry import Entry
from engine.study.relinking import find_entries
from engine.study.stations.station_table import place, read_coordinates
from engine.study.study import Study
from engine.study.study_file import is_study, load_study


@dataclass(frozen=True)
class Gathered:
    study: Study
    """The records under the paths, with those of any study among them that are not rejected."""
    failures: list[Failure]
    remarks: dict[str, tuple[str, ...]]
    """By entry id: doubts about a position taken from `--stations`."""
    rejected: tuple[Entry, ...]


def add_gathering_arguments(parser: argparse.ArgumentParser, *, paths_needed: bool = True) -> None:
    add_input_arguments(parser, paths_needed=paths_needed)
    parser.add_argument("--stations", metavar="TABLE", help="coordinates for records whose files lack them")
    add_earthquake_arguments(parser)


def gather(options: argparse.Namespace, stored_answers: ImportOptions | None = None) -> Gathered:
    """`stored_answers` serve files that do not say, unless flags give some. Raises ReadError."""
    table = read_coordinates(options.stations) if options.stations else None
    given = list(expanded(options.paths))
    studies = [path for path in given if is_study(path)]
    study, failures = _joined(studies)
    rejected = tuple(entry for entry in study.entries if entry.review == "rejected")
    kept = (entry for entry in study.entries if entry.review != "rejected")
    answers = import_options(options)
    if stored_answers is not None and answers == ImportOptions():
        answers = stored_answers
    found: list[Entry] = []
    passed_over: list[str] = []
    if paths := [path for path in given if path not in studies]:
        with progress_bar("Reading", "file") as progress:
            found = list(
                _without_own_exports(
                    find_entries(paths, answers, progress, passed_over=passed_over.append), options
                )
            )
    failures += [entry.failure for entry in found if entry.failure]
    entries, remarks = [], {}
    for entry in (*kept, *(entry for entry in found if not entry.failure)):
        placed, remarks[entry.id] = place(table, entry)
        told = _with_earthquake(placed, options)
        entries.append(
            entry if told.source == entry.source else replace(told, summary=None, review="unreviewed")
        )
    of_table = (*table.warnings, *(f"{table.name}: {cause}" for cause in table.errors)) if table else ()
    for remark in (*passed_over, *of_table):
        print_warning(remark)
    return Gathered(replace(study, entries=tuple(entries)), failures, remarks, rejected)


def _joined(paths: list[str]) -> tuple[Study, list[Failure]]:
    """Of several studies only the records are kept, since their faults may differ."""
    study, failures = Study(), []
    for path in paths:
        try:
            loaded = load_study(Path(path))
        except ReadError as error:
            failures.append(Failure(path=error.path, message=str(error)))
            continue
        if rejected := sum(entry.review == "rejected" for entry in loaded.entries):
            print(f"flingstep: {path}: left out {rejected} rejected", file=sys.stderr)
        study = replace(loaded if len(paths) == 1 else study, entries=study.entries + loaded.entries)
    return study, failures


def _with_earthquake(entry: Entry, options: argparse.Namespace) -> Entry:
    given = given_earthquake(options)
    if given is None:
        return entry
    overrides = entry.source.overrides
    source = replace(
        entry.source, overrides=replace(overrides, earthquake=overridden(overrides.earthquake, given))
    )
    return replace(entry, source=source, earthquake=overridden(entry.earthquake, given))


def _without_own_exports(entries: Iterator[Entry], options: argparse.Namespace) -> Iterator[Entry]:
    """With --out inside the folder that is read, a second run must not process what the first one wrote."""
    out = getattr(options, "out", None) and options.out.resolve()
    named = {Path(path).resolve() for path in options.paths}
    for entry in entries:
        file = disk_path(entry.source.files[0]).resolve()
        exported = file.parent.parent == out and file.name.startswith(f"{file.parent.name}_")
        inside = out not in named or RecordFolder(file.parent).sidecar.exists()
        if not (exported and inside and file not in named):
            yield entry
