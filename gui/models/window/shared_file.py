"""A study's file, which another window or computer may write to as well."""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from PySide6.QtCore import QLockFile

from engine.errors import WriteError

_WAIT_MS = 5000
_STALE_AFTER_MS = 60_000


def fingerprint(path: Path) -> str:
    """Empty for a file that is not there, or cannot be read."""
    try:
        return hashlib.sha256(path.read_bytes()).hexdigest()
    except OSError:
        return ""


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """Keeps other windows from saving between our reading of the file and our writing. Raises WriteError."""
    target = path.resolve()
    lock = QLockFile(str(target.with_name(f".{target.name}.lock")))
    lock.setStaleLockTime(_STALE_AFTER_MS)
    # Where no lock can be made at all, the save itself says what is wrong with the folder.
    if not lock.tryLock(_WAIT_MS) and lock.error() == QLockFile.LockError.LockFailedError:
        raise WriteError(str(path), "another window is saving it")
    try:
        yield
    finally:
        lock.unlock()
