"""Processes many records, and writes each one's folder and the flatfile of all."""

import hashlib
import json
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from engine.errors import FlingstepError, WriteError
from engine.export import flatfile
from engine.export.export_options import ExportOptions
from engine.export.provenance import Provenance
from engine.export.record_folder import RecordFolder, WouldOverwriteError
from engine.faults import Fault
from engine.formats.finding.file_names import base_name
from engine.measures.pulse import classify_pulse
from engine.processing.result import Result
from engine.processing.summary import summarize
from engine.study.batch import run_batch
from engine.study.entry import Entry
from engine.study.evaluate import OpenSource, failed
from engine.study.relinking import checksums_of
from engine.support.json_values import to_data
from engine.support.progress import Progress, ignore_progress
from engine.support.safe_writing import safe_name, write_bytes


@dataclass(frozen=True, kw_only=True)
class Destination:
    folder: Path
    options: ExportOptions = field(default_factory=ExportOptions)
    force: bool = False


@dataclass(frozen=True)
class Delivered:
    entry: Entry
    numbers: dict[str, Any] | None = None
    """The record's JSON object; None if it could not be processed, and `entry.failure` says why."""
    measures: flatfile.Row = field(default_factory=dict)
    folder: Path | None = None
    write_error: WriteError | None = None


@dataclass(frozen=True)
class _Task:
    entry: Entry
    destination: Destination | None
    """Its folder is the record's own."""


def deliver(
    entries: Sequence[Entry],
    destination: Destination | None,
    *,
    among: Sequence[Entry] = (),
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress = ignore_progress,
) -> list[Delivered]:
    """One answer for each entry, in order. `among` holds the study's other entries, whose names are taken."""
    names = folder_names([*among, *entries])
    tasks = [
        _Task(
            entry,
            destination and replace(destination, folder=destination.folder.absolute() / names[entry.id]),
        )
        for entry in entries
    ]
    answers = dict(run_batch(_deliver, tasks, _crashed, jobs=jobs, scheduler=scheduler, progress=progress))
    return [answers[index] for index in range(len(tasks))]


def folder_names(entries: Sequence[Entry]) -> dict[str, str]:
    """By entry id. Namesakes are told apart by their content, so that a second run names them alike."""
    by_id = {entry.id: entry for entry in entries}
    counts = Counter(safe_name(entry.title).casefold() for entry in by_id.values())
    taken = Counter([flatfile.NAME])
    names = {}
    for entry in by_id.values():
        name = safe_name(entry.title)
        if counts[name.casefold()] > 1:
            name += "_" + hashlib.sha256(repr((entry.checksums, entry.source.key)).encode()).hexdigest()[:6]
        taken[name.casefold()] += 1
        names[entry.id] = name if taken[name.casefold()] == 1 else f"{name}_{taken[name.casefold()]}"
    return names


def write_flatfile(delivered: Sequence[Delivered], destination: Destination, fault: Fault | None) -> None:
    """Raises WriteError. A flatfile that only gains rows is no overwrite."""
    rows = [
        flatfile.flatfile_row(each.entry, each.numbers, each.measures, fault)
        for each in delivered
        if each.numbers is not None
    ]
    if not rows:
        return
    path, data = destination.folder / flatfile.NAME, flatfile.flatfile_bytes(rows)
    with suppress(OSError):
        if not destination.force and not set(path.read_bytes().splitlines()) <= set(data.splitlines()):
            raise WouldOverwriteError(str(path))
    write_bytes(path, data)


def result_numbers(result: Result) -> dict[str, Any]:
    """As plain JSON data."""
    numbers = to_data(summarize(result))
    for key, traces in (("pulse", result.corrected), ("dynamic_pulse", result.dynamic)):
        pulse = classify_pulse(traces.velocity, result.dt_s)
        azimuth = pulse.azimuth_deg if result.motion.frame.oriented else None
        numbers[key] = {"is_pulse": pulse.is_pulse, "period_s": pulse.period_s, "azimuth_deg": azimuth}
    plain: dict[str, Any] = json.loads(json.dumps({"synthetic": result.record.synthetic, **numbers}))
    return plain


def _crashed(task: _Task, cause: str) -> Delivered:
    return Delivered(failed(task.entry, cause))


def _deliver(task: _Task) -> Delivered:
    entry, destination = task.entry, task.destination
    try:
        if destination is not None and (resumed := _resumed(entry, destination)):
            return resumed
        entry, result = OpenSource(entry.source).evaluate(entry)
    except FlingstepError as error:
        return Delivered(failed(entry, error))
    numbers = result_numbers(result)
    if destination is None:
        return Delivered(entry, numbers)
    provenance = Provenance(
        source_files=tuple(map(base_name, entry.source.files)),
        source_sha256=entry.checksums,
        source_key=entry.source.key,
        import_options=entry.source.options,
        overrides=entry.source.overrides,
        recipe=entry.recipe,
        export=destination.options,
        numbers=numbers,
        measures=flatfile.measure_columns(result),
    )
    try:
        RecordFolder(destination.folder).write(entry, result, provenance, force=destination.force)
    except WriteError as error:
        return Delivered(entry, numbers, provenance.measures, write_error=error)
    return Delivered(entry, numbers, provenance.measures, destination.folder)


def _resumed(entry: Entry, destination: Destination) -> Delivered | None:
    """A record with stored numbers is computed again, because they have to be compared."""
    if destination.force or entry.summary is not None or checksums_of(entry.source) != entry.checksums:
        return None
    old = RecordFolder(destination.folder).finished(entry, entry.checksums, destination.options)
    if old is None:
        return None
    entry = replace(entry, synthetic=old.numbers["synthetic"])
    return Delivered(entry, old.numbers, old.measures, destination.folder)
