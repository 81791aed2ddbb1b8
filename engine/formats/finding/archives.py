"""Zip, tar and gzip behind one interface. Members are read into memory; nothing is written to disk."""

import gzip
import lzma
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import IO

from engine.formats.finding import limits
from engine.support.input_problems import FormatError

SIGNATURE_BYTES = 512
# zipfile raises RuntimeError for a password and NotImplementedError, a kind of it, for a rare compression.
_DAMAGE = (zipfile.BadZipFile, tarfile.TarError, zlib.error, lzma.LZMAError, EOFError, OSError, RuntimeError)


@dataclass(frozen=True)
class Member:
    name: str
    size: int
    open: Callable[[], IO[bytes] | gzip.GzipFile | None]

    def read(self) -> bytes:
        limits.check_size(self.size)
        with _damage_reported():
            stream = self.open()
            # A gzip does not reliably state its size.
            data = stream.read(limits.MAX_FILE_BYTES + 1) if stream else b""
        limits.check_size(len(data))
        return data


def is_archive(start: bytes) -> bool:
    return start.startswith((b"PK\x03\x04", b"PK\x05\x06", b"\x1f\x8b\x08")) or start[257:262] == b"ustar"


def members(stream: IO[bytes]) -> list[Member]:
    """The files in an archive, readable for as long as the stream is open."""
    stream.seek(0)
    start = stream.read(2)
    stream.seek(0)
    with _damage_reported():
        if start == b"PK":
            return _zip_members(stream)
        if start == b"\x1f\x8b":
            return [Member("content", 0, partial(gzip.GzipFile, fileobj=stream, mode="rb"))]
        tar = tarfile.TarFile(fileobj=stream)
        return [Member(item.name, item.size, partial(tar.extractfile, item)) for item in tar if item.isfile()]


def _zip_members(stream: IO[bytes]) -> list[Member]:
    archive = zipfile.ZipFile(stream)
    items = [item for item in archive.infolist() if not item.filename.endswith("/")]
    if any(item.filename == "xl/workbook.xml" for item in items):
        raise FormatError("it is an Excel workbook; save the sheet as CSV and open that")
    if any(item.flag_bits & 1 for item in items):
        raise FormatError("the zip is protected by a password; unpack it first")
    return [Member(item.filename, item.file_size, partial(archive.open, item)) for item in items]


@contextmanager
def _damage_reported() -> Iterator[None]:
    try:
        yield
    except FormatError:
        raise
    except (*_DAMAGE, ValueError, OverflowError) as error:
        raise FormatError(f"the archive is damaged or incomplete ({error})") from error
