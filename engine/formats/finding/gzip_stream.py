"""The unpacked bytes of a gzip as a stream that can go back without starting over."""

import io
import zlib
from bisect import bisect_right
from dataclasses import dataclass
from typing import IO, Any

from engine.formats.finding import limits

_GZIP_WINDOW = 31
_PACKED_CHUNK = 1 << 14
_UNPACKED_CHUNK = 1 << 18
_MARK_EVERY_BYTES = 1 << 21
# A mark holds about 50 kB, so marks thin out in a large archive.
_MARK_EVERY_SHARE = 1 / 300


@dataclass(frozen=True)
class _Mark:
    unpacked_at: int
    packed_at: int
    inflater: Any


class GzipStream(io.RawIOBase):
    """The standard library's stream unpacks from the start at every step back; this one, from a mark."""

    def __init__(self, packed: IO[bytes]) -> None:
        self._packed = packed
        self._marks = [_Mark(0, 0, zlib.decompressobj(_GZIP_WINDOW))]
        self._position = 0
        self._resume(self._marks[0])

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        if whence == io.SEEK_END:
            raise io.UnsupportedOperation("a gzip does not state its size")
        self._position = max(offset + (self._position if whence == io.SEEK_CUR else 0), 0)
        return self._position

    def readinto(self, buffer: Any) -> int:
        mark = self._marks[bisect_right(self._marks, self._position, key=lambda each: each.unpacked_at) - 1]
        if not mark.unpacked_at - len(self._chunk) <= self._chunk_at <= self._position:
            self._resume(mark)
        while self._position >= self._chunk_at + len(self._chunk):
            if not self._advance():
                return 0
        start = self._position - self._chunk_at
        piece = self._chunk[start : start + len(buffer)]
        buffer[: len(piece)] = piece
        self._position += len(piece)
        return len(piece)

    def _resume(self, mark: _Mark) -> None:
        self._inflater, self._packed_at = mark.inflater.copy(), mark.packed_at
        self._chunk, self._chunk_at = b"", mark.unpacked_at

    def _advance(self) -> bool:
        """Unpacks the next chunk; False at the end."""
        self._chunk, self._chunk_at = b"", self._chunk_at + len(self._chunk)
        limits.check_archive(self._chunk_at, 0)
        if self._chunk_at > self._marks[-1].unpacked_at + max(
            _MARK_EVERY_BYTES, self._chunk_at * _MARK_EVERY_SHARE
        ):
            self._marks.append(_Mark(self._chunk_at, self._packed_at, self._inflater.copy()))
        self._packed.seek(self._packed_at)
        packed = self._packed.read(_PACKED_CHUNK)
        if self._inflater.eof:
            # Gzips may be joined end to end, or padded.
            if not packed.startswith(b"\x1f\x8b"):
                return False
            self._inflater = zlib.decompressobj(_GZIP_WINDOW)
        inflater = self._inflater
        self._chunk = inflater.decompress(packed, _UNPACKED_CHUNK)
        self._packed_at += len(packed) - len(
            inflater.unused_data if inflater.eof else inflater.unconsumed_tail
        )
        if not (packed or self._chunk or inflater.eof):
            raise EOFError("it ends too early")
        return True
