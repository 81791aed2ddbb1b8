"""Names of files on disk and inside archives (`a.zip!b.zip!member`), and their bytes."""

import io
import os
import re
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from engine.errors import ReadError
from engine.formats.finding import archives, limits
from engine.support.input_problems import FormatError

SEPARATOR = "!"
_ARCHIVE_NAME = re.compile(r"\.(zip|tar|gz|tgz)(?=!)", re.IGNORECASE)


def disk_path(file: str) -> Path:
    """The real file behind a name: `a.zip` for `a.zip!member`."""
    return Path(_split(file)[0])


def with_disk_path(file: str, path: str | os.PathLike[str]) -> str:
    """The same file or archive member, after its real file has moved to `path`."""
    return os.fspath(path) + _split(file)[1]


def absolute(file: str | os.PathLike[str]) -> str:
    outer, inner = _split(os.fspath(file))
    # Links are not followed: the files beside a link are its companions.
    return os.path.abspath(outer) + inner  # noqa: PTH100


def base_name(file: str) -> str:
    outer, inner = _split(file)
    inner = inner.removesuffix(f"{SEPARATOR}content")
    return re.split(r"[!/\\]", inner)[-1] if inner else Path(outer).name


def folder_of(file: str) -> str:
    """The folder or archive that directly holds a file."""
    outer, inner = _split(file)
    return outer + re.sub(r"[!/][^!/]*$", "", inner) if inner else str(Path(outer).parent)


def read_bytes(file: str) -> bytes:
    outer, inner = _split(file)
    with reported(file), open_regular(outer) as stream:
        if inner:
            return _read_member(stream, inner[1:])
        limits.check_size(os.fstat(stream.fileno()).st_size)
        return stream.read()


def open_regular(path: str) -> IO[bytes]:
    # Reading a pipe or a device could wait for ever.
    if not stat.S_ISREG(Path(path).stat().st_mode):
        raise FormatError("it is not a regular file")
    return Path(path).open("rb")


@contextmanager
def reported(file: str) -> Iterator[None]:
    """Turns a failure to get at a file into a `ReadError` that names it."""
    try:
        yield
    except FileNotFoundError as error:
        raise ReadError(file, "there is no such file or folder") from error
    except OSError as error:
        raise ReadError(file, f"it cannot be read ({error.strerror or error})") from error
    except ValueError as error:
        raise ReadError(file, str(error)) from error


def _read_member(stream: IO[bytes], name: str) -> bytes:
    members = archives.members(stream)
    for member in members:
        if member.name == name:
            return member.read()
    for member in members:
        if name.startswith(member.name + SEPARATOR):
            return _read_member(io.BytesIO(member.read()), name[len(member.name) + 1 :])
    raise FormatError("the archive has no such member")


def _split(file: str) -> tuple[str, str]:
    """The name on disk, and the rest with its separator. Real names may hold the separator too."""
    if SEPARATOR not in file or os.path.exists(file):  # noqa: PTH110 (never raises, unlike Path.exists)
        return file, ""
    for match in re.finditer(SEPARATOR, file):
        if os.path.isfile(file[: match.start()]):  # noqa: PTH113
            return file[: match.start()], file[match.start() :]
    missing = _ARCHIVE_NAME.search(file)
    return (file[: missing.end()], file[missing.end() :]) if missing else (file, "")
