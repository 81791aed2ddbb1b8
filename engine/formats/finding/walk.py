"""Finds the files under paths, folder by folder, going into archives."""

import io
import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from engine.errors import ReadError
from engine.formats.finding import archives, file_names, limits
from engine.support.input_problems import FormatError

_SYSTEM_NAMES = {"__macosx", "thumbs.db", "desktop.ini"}


@dataclass(frozen=True)
class Found:
    name: str
    data: bytes
    named: bool
    """The user gave this very file, rather than a folder or archive that holds it."""


class Walk:
    """Iterates over files, holding one at a time. `total` grows as archives are opened."""

    def __init__(self, paths: Iterable[str | os.PathLike[str]]) -> None:
        self.done = 0
        self._errors: list[ReadError] = []
        self._named: dict[str, bool] = {}
        self._unpacked_bytes = self._members = 0
        for path in map(file_names.absolute, paths):
            if os.path.isdir(path):  # noqa: PTH112 (never raises, unlike Path.is_dir)
                self._add_folder(path)
            else:
                self._named[path] = True
        self.total = len(self._named)

    def __iter__(self) -> Iterator[Found | ReadError]:
        yield from self._errors
        folders: dict[str, list[str]] = {}
        for name in self._named:
            folders.setdefault(file_names.folder_of(name), []).append(name)
        for names in folders.values():
            for name in names:
                self.done += 1
                self._unpacked_bytes = self._members = 0
                try:
                    yield from self._visit(name)
                except ReadError as error:
                    yield error

    def _add_folder(self, top: str) -> None:
        def refuse(error: OSError) -> None:
            self._errors.append(ReadError(error.filename, f"it cannot be read ({error.strerror})"))

        seen: set[Path] = set()
        for folder, subfolders, names in os.walk(top, onerror=refuse, followlinks=True):
            real = Path(folder).resolve()
            if real in seen:
                subfolders.clear()
                continue
            seen.add(real)
            subfolders[:] = sorted(name for name in subfolders if not _hidden(name))
            for name in sorted(names):
                if not _hidden(name):
                    self._named.setdefault(str(Path(folder, name)), False)

    def _visit(self, name: str) -> Iterator[Found | ReadError]:
        if file_names.disk_path(name) == Path(name):
            # An archive on disk may be far larger than any one file in it, so it is not read whole.
            with file_names.reported(name), file_names.open_regular(name) as stream:
                if archives.is_archive(stream.read(archives.SIGNATURE_BYTES)):
                    yield from self._unpack(name, stream, 1)
                    return
        yield from self._open(Found(name, file_names.read_bytes(name), self._named[name]), 0)

    def _open(self, found: Found, depth: int) -> Iterator[Found | ReadError]:
        if archives.is_archive(found.data):
            yield from self._unpack(found.name, io.BytesIO(found.data), depth + 1)
        else:
            yield found

    def _unpack(self, name: str, stream: IO[bytes], depth: int) -> Iterator[Found | ReadError]:
        with file_names.reported(name):
            if depth > limits.MAX_ARCHIVE_DEPTH:
                raise FormatError(f"archives are nested deeper than the limit of {limits.MAX_ARCHIVE_DEPTH}")
            members = [member for member in archives.members(stream) if not _hidden(member.name)]
            self._charge(sum(member.size for member in members), len(members))
        self.total += len(members)
        for member in sorted(members, key=lambda member: member.name.rpartition("/")[::2]):
            inner = name + file_names.SEPARATOR + member.name
            self.done += 1
            try:
                with file_names.reported(inner):
                    data = member.read()
                    self._charge(len(data) - member.size, 0)
                yield from self._open(Found(inner, data, False), depth)
            except ReadError as error:
                if self._exhausted:
                    raise
                yield error

    @property
    def _exhausted(self) -> bool:
        return self._unpacked_bytes > limits.MAX_UNPACKED_BYTES or self._members > limits.MAX_ARCHIVE_MEMBERS

    def _charge(self, size: int, members: int) -> None:
        self._unpacked_bytes += size
        self._members += members
        if self._exhausted:
            size_mb = limits.MAX_UNPACKED_BYTES / limits.MEGABYTE
            raise FormatError(
                f"the archive unpacks to more than the limit of {size_mb:,.0f} MB "
                f"or {limits.MAX_ARCHIVE_MEMBERS:,} files"
            )


def _hidden(name: str) -> bool:
    parts = (part for part in name.lower().split("/") if part not in (".", ".."))
    return any(part.startswith(".") or part in _SYSTEM_NAMES for part in parts)
