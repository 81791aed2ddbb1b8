"""Calls into ObsPy. Callers always name the format: left to guess, ObsPy would try to unpickle the file."""

import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from typing import Any

from engine.support.input_problems import FormatError

# Neither the warning filters nor libmseed's logging may be used by two threads at once.
_LOCK = threading.RLock()


@contextmanager
def guarded(kind: str) -> Iterator[list[warnings.WarningMessage]]:
    """Collects the library's warnings and turns its errors, which share no base, into ours."""
    with _LOCK, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            yield caught
        except (FormatError, MemoryError):
            raise
        except ImportError as error:
            raise unloadable(kind, error) from error
        except Exception as error:
            detail = " ".join(str(error).split())[:120] or type(error).__name__
            raise FormatError(f"it is a damaged or incomplete {kind} file ({detail})") from error


def unloadable(kind: str, error: ImportError) -> FormatError:
    return FormatError(
        f"reading {kind} needs a library that cannot be loaded ({error}); nothing is known to be wrong with "
        "the file, so install Flingstep again"
    )


def utc(time: Any) -> datetime | None:
    """From ObsPy's UTCDateTime."""
    return None if time is None else time.datetime.replace(tzinfo=UTC)
