"""Finds the files under paths, folder by folder, going into archives."""

import io
import os
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from engine.errors import ReadError
from engine.formats.finding import archives, file_names, limits
from engine.formats.finding.archive_index import SEPARATOR
from engine.formats.finding.kinship import kin_of
from engine.support.input_problems import FormatError

_PEEK_BYTES = 4096
_SYSTEM_NAMES = {"__macosx", "thumbs.db", "desktop.ini"}


@dataclass(frozen=True)
class Found:
    name: str
    data: bytes
    named: bool
    """The user gave this very file, rather than a folder or archive that holds it."""
    last_of_kin: bool = False
    """No later file in its folder can continue it. In an archive that is known only at the folder's end."""


class Walk:
    """Iterates over files, holding one at a time. `total` grows as archives are opened."""

    def __init__(
        self, paths: Iterable[str | os.PathLike[str]], wanted: Callable[[bytes], bool] | None = None
    ) -> None:
        """`wanted` spares reading files on disk whose first bytes it refuses."""
        self._wanted = wanted
        self._last_of_kin: dict[bytes | None, str] = {}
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
            if not self._wanted:
                starts = (file_names.start_of(name, archives.SIGNATURE_BYTES) for name in names)
                self._last_of_kin = dict(zip(map(kin_of, starts), names, strict=True))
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
        if SEPARATOR in name and file_names.disk_path(name) != Path(name):
            yield from self._open(Found(name, file_names.read_bytes(name), self._named[name]), 0)
            return
        # An archive on disk may be far larger than any one file in it, so it is not read whole.
        with file_names.reported(name), file_names.open_regular(name) as stream:
            if archives.is_archive(stream):
                yield from self._unpack(name, stream, 1)
                return
            stream.seek(0)
            if self._wanted and not self._wanted(stream.read(_PEEK_BYTES)):
                return
            limits.check_size(os.fstat(stream.fileno()).st_size)
            stream.seek(0)
            data = stream.read()
        yield Found(name, data, self._named[name], self._last_of_kin.get(kin_of(data)) == name)

    def _open(self, found: Found, depth: int) -> Iterator[Found | ReadError]:
        if archives.is_archive(stream := io.BytesIO(found.data)):
            yield from self._unpack(found.name, stream, depth + 1)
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
            inner = name + SEPARATOR + member.name
            self.done += 1
            try:
                if member.streamed:
                    yield from self._unpack(inner, member.inside(), depth + 1)
                    continue
                with file_names.reported(inner):
                    data = member.read()
                    self._charge(len(data) - member.size, 0)
                yield from self._open(Found(inner, data, False), depth)
            except ReadError as error:
                if not limits.archive_fits(self._unpacked_bytes, self._members):
                    raise
                yield error

    def _charge(self, size: int, members: int) -> None:
        self._unpacked_bytes += size
        self._members += members
        limits.check_archive(self._unpacked_bytes, self._members)


def _hidden(name: str) -> bool:
    parts = (part for part in name.lower().split("/") if part not in (".", ".."))
    return any(part.startswith(".") or part in _SYSTEM_NAMES for part in parts)
