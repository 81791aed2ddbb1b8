"""Recognises a record that has been found before, as when it was downloaded twice."""

import re
from collections.abc import Callable

from engine.errors import ReadError
from engine.formats.assembly.grouping import Entry, Group

# What browsers and file managers add to a second file's name, which may stand for its station.
_COPY_SUFFIX = re.compile(r"( ?\(\d+\)|[ _-]+(copy|copia|kopie|copie)( ?\(?\d+\)?)?)+$", re.IGNORECASE)


class Repeats:
    """Channels are the same if their station, time, direction and every sample are."""

    def __init__(self, read_again: Callable[[str], list[Entry]]) -> None:
        """`read_again` gives a file's channels with their digests. It is called only when headers agree."""
        self._read_again = read_again
        self._unread: dict[tuple[object, ...], list[Entry]] = {}
        self._files: dict[tuple[object, ...], dict[bytes, str]] = {}
        self._digests: dict[str, list[bytes]] = {}

    def original_of(self, group: Group) -> str | None:
        """The file that held the group's first channel, if every channel has been seen. Remembers them."""
        pieces = [piece for entry in group for piece in entry.pieces]
        originals = [self._original_of(piece) for piece in pieces]
        return originals[0] if all(originals) else None

    def _original_of(self, entry: Entry) -> str | None:
        trace = entry.trace
        station = _COPY_SUFFIX.sub("", trace.station)
        header = (
            trace.format,
            station,
            trace.sensor,
            trace.label,
            trace.axis,
            trace.place,
            trace.start_utc,
            f"{trace.dt_s:.3g}",
            trace.filtered,
        )
        if header not in self._files:
            self._files[header], self._unread[header] = {}, [entry.without_samples()]
            return None
        files = self._files[header]
        for earlier in self._unread.pop(header, ()):
            files[self._digest(earlier)] = earlier.file
        digest = self._digest(entry)
        original = files.get(digest) if digest else None
        files.setdefault(digest, entry.file)
        return original

    def _digest(self, entry: Entry) -> bytes:
        """Empty if the samples cannot be read, which loading the record will report."""
        if entry.digest:
            return entry.digest
        if entry.file not in self._digests:
            try:
                self._digests[entry.file] = [each.digest for each in self._read_again(entry.file)]
            except ReadError:
                self._digests[entry.file] = []
        return b"".join(self._digests[entry.file][entry.index : entry.index + 1])
