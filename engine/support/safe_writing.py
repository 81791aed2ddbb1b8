"""Writing files without losing what was there."""

import os
import re
import unicodedata
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from engine.errors import WriteError

_RESERVED_ON_WINDOWS = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)
_LONGEST_NAME_BYTES = 120


def safe_name(text: str) -> str:
    """Users' text as one file name that is legal on every system and stays in its folder."""
    name = re.sub(r"[^\w.\-]+", "_", unicodedata.normalize("NFC", text))
    name = name.encode()[:_LONGEST_NAME_BYTES].decode(errors="ignore").strip("._-") or "record"
    return f"_{name}" if _RESERVED_ON_WINDOWS.match(name) else name


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yields a path to write to, which replaces `path` only once it is whole and on disk."""
    # A symbolic link keeps pointing at the file it named.
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{uuid.uuid4().hex[:12]}.partial")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        yield draft
        with draft.open("r+b") as written:
            os.fsync(written.fileno())
        draft.replace(target)
    except OSError as error:
        raise WriteError(str(path), error.strerror or str(error)) from error
    finally:
        with suppress(OSError):
            draft.unlink()


def write_bytes(path: Path, data: bytes) -> None:
    with replacing(path) as draft:
        draft.write_bytes(data)
