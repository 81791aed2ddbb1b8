"""Scanning paths for records, and loading them."""

import os
from collections.abc import Iterable, Iterator

from engine.errors import ReadError
from engine.formats.assembly.grouping import Group, Grouper, entries
from engine.formats.assembly.record_building import corrected, listing_of, record_of
from engine.formats.bystanders import is_bystander
from engine.formats.calibration.responses import Responses
from engine.formats.content import Content
from engine.formats.finding import file_names
from engine.formats.finding.walk import Walk
from engine.formats.registry import read_traces
from engine.formats.source import Failure, ImportOptions, Listing, Source
from engine.motion.record import Record
from engine.support.input_problems import UnansweredError
from engine.support.progress import Progress, ignore_progress

Paths = Iterable[str | os.PathLike[str]]
_NO_ANSWERS = ImportOptions()


def scan(
    paths: Paths, options: ImportOptions = _NO_ANSWERS, progress: Progress = ignore_progress
) -> Iterator[Listing | Failure]:
    """The records in files, folders and archives, as they are found. Progress counts files."""
    for item in _groups(paths, options, progress, keep_samples=False):
        yield item if isinstance(item, Failure) else listing_of(item, options)


def read_records(paths: Paths, options: ImportOptions = _NO_ANSWERS) -> tuple[list[Record], list[Failure]]:
    """Every record under the paths, all in memory, and the files that could not be used."""
    items = list(_groups(paths, options, ignore_progress, keep_samples=True))
    records = [record_of(item) for item in items if not isinstance(item, Failure)]
    return records, [item for item in items if isinstance(item, Failure)]


def load(source: Source) -> Record:
    """The record that a scan listed, with the user's corrections. Raises `ReadError`."""
    if not source.files:
        raise ReadError("(no file)", "the record names no file")
    responses = Responses(source.files, pinned=True)
    wanted = [positions.split(",") for positions in source.key.split(";")] if source.key else []
    grouper = Grouper()
    groups: list[Group] = []
    for number, file in enumerate(source.files):
        content = Content(file, file_names.read_bytes(file), source.options, responses)
        channels = entries(file, read_traces(content))
        if number < len(wanted):
            channels = [entry for entry in channels if str(entry.index) in wanted[number]]
            if len(channels) != len(wanted[number]):
                raise ReadError(file, "it no longer holds the channels of this record")
        groups += grouper.add(channels)
    groups += grouper.end()
    if len(groups) != 1:
        raise ReadError(source.files[0], f"{len(groups)} records were found where one was expected")
    return corrected(record_of(groups[0]), source.overrides)


def _groups(
    paths: Paths, options: ImportOptions, progress: Progress, keep_samples: bool
) -> Iterator[Group | Failure]:
    names = [file_names.absolute(path) for path in paths]
    walk, grouper, responses = Walk(names), Grouper(), Responses(names)
    folder = None
    outcomes: dict[str, bool] = {}
    for found in walk:
        progress(max(walk.done - 1, 0), walk.total)
        if isinstance(found, ReadError):
            outcomes[found.path] = True
            yield _failure(found)
            continue
        if folder != (folder := file_names.folder_of(found.name)):
            yield from grouper.end_folder()
        content = Content(found.name, found.data, options, responses, headers_only=not keep_samples)
        try:
            channels = entries(found.name, read_traces(content))
        except ReadError as error:
            if found.named or not is_bystander(content):
                outcomes[found.name] = True
                yield _failure(error)
            continue
        outcomes[found.name] = bool(channels)
        yield from grouper.add(channels if keep_samples else [entry.without_samples() for entry in channels])
    yield from grouper.end()
    yield from (_failure(ReadError(name, "it holds no accelerogram")) for name in _barren(names, outcomes))
    progress(walk.total, walk.total)


def _barren(names: list[str], outcomes: dict[str, bool]) -> list[str]:
    """The paths that gave no record or failure. Response files (False) count only if something else did."""
    if not any(outcomes.values()):
        return names
    return [
        name for name in names if name not in outcomes and not any(file.startswith(name) for file in outcomes)
    ]


def _failure(error: ReadError) -> Failure:
    needs = error.needs if isinstance(error, UnansweredError) else ()
    return Failure(path=error.path, message=str(error), needs=needs)
