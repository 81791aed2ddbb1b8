"""Finds the files of a study: at first, and again after they have moved."""

import hashlib
import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

from engine import formats
from engine.errors import ReadError
from engine.formats import Failure, ImportOptions, Source, disk_path, with_disk_path
from engine.formats.finding.file_names import base_name, read_bytes
from engine.study.entry import Entry
from engine.support.progress import Progress, ignore_progress
from engine.support.safe_writing import write_bytes


def checksum(file: str) -> str:
    return hashlib.sha256(read_bytes(file)).hexdigest()


def checksums_of(source: Source) -> tuple[str, ...]:
    return tuple(map(checksum, source.files))


def find_entries(
    paths: Iterable[str],
    options: ImportOptions,
    progress: Progress = ignore_progress,
    passed_over: Callable[[str], object] = lambda sentence: None,
) -> Iterator[Entry]:
    """An entry for each record under the paths, and one with a failure for each file that is none."""
    for item in formats.scan(paths, options, progress, passed_over):
        if isinstance(item, Failure):
            source = Source(files=(item.path,), options=options)
            yield Entry(source=source, station=base_name(item.path), failure=item)
            continue
        try:
            yield replace(Entry.listed(item), checksums=checksums_of(item.source))
        except ReadError as error:
            yield replace(Entry.listed(item), failure=Failure(path=error.path, message=str(error)))


def missing_files(entry: Entry) -> list[str]:
    return [file for file in entry.source.files if not os.path.isfile(disk_path(file))]  # noqa: PTH113


def relinked(
    entries: Sequence[Entry], folder: Path, progress: Progress = ignore_progress
) -> dict[str, Source]:
    """By entry id, the sources whose missing files all lie under a folder.

    A file is known by its checksum, whatever it is now called. Failing that, the only file of its name is
    taken, and is flagged as changed when it is read.
    """
    candidates = [Path(parent, name) for parent, _, names in os.walk(folder) for name in sorted(names)]
    known = cache(_checksum_if_readable)

    def find(file: str, wanted: str | None) -> str | None:
        old = disk_path(file)
        namesakes = [with_disk_path(file, path) for path in candidates if path.name == old.name]
        others = (with_disk_path(file, path) for path in candidates if path.name != old.name)
        for group in (namesakes, others) if wanted else ():
            for candidate in group:
                progress(done, len(entries))
                if known(candidate) == wanted:
                    return candidate
        return namesakes[0] if len(namesakes) == 1 else None

    sources = {}
    for done, entry in enumerate(entries):  # noqa: B007 (`find` reports it)
        lost = missing_files(entry)
        stored = dict(zip(entry.source.files, entry.checksums, strict=False))
        files = [find(file, stored.get(file)) if file in lost else file for file in entry.source.files]
        if lost and all(files):
            sources[entry.id] = replace(entry.source, files=tuple(filter(None, files)))
    return sources


def copied(source: Source, old: Path, new: Path) -> Source:
    """The source with those of its files that lie under one folder copied to another. Raises FileError."""
    files = list(source.files)
    for place, file in enumerate(files):
        if Path(file).is_relative_to(old) and Path(file).is_file():
            files[place] = str(new / Path(file).relative_to(old))
            write_bytes(Path(files[place]), read_bytes(file))
    return replace(source, files=tuple(files))


def _checksum_if_readable(file: str) -> str | None:
    try:
        return checksum(file)
    except ReadError:
        return None
