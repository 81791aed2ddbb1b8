"""What happens on an exception that nothing expected: a log, a rescue of the work, and a message."""

import faulthandler
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from types import TracebackType

from engine.version import __version__
from gui.models.shared.folders import data_folder
from gui.models.shared.notices import Notice, Notices

_LARGEST_LOG_BYTES = 1_000_000


def report_exceptions(notices: Notices, rescue: Callable[[], bool]) -> None:
    """`rescue` stores the work and says whether it could."""

    def report(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        details = "".join(traceback.format_exception(kind, error, trace))
        if sys.stderr is not None:
            sys.stderr.write(details)
        rescued = False
        with suppress(Exception):
            rescued = rescue()
        advice = "Your work is kept." if rescued else "Save your work now."
        text = f"Something unexpected went wrong ({kind.__name__}: {error}). {advice} {_log(details)}"
        notices.post(Notice("error", text, stays=not rescued))

    sys.excepthook = report


def trace_hard_crashes() -> None:
    """A crash inside Qt raises no exception, and would otherwise leave no clue."""
    with suppress(OSError):
        data_folder().mkdir(parents=True, exist_ok=True)
        faulthandler.enable((data_folder() / "crashes.log").open("a", encoding="utf-8"))


def _log(details: str) -> str:
    path = data_folder() / "flingstep.log"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.exists() and path.stat().st_size > _LARGEST_LOG_BYTES:
            path.replace(path.with_suffix(".old.log"))
        with path.open("a", encoding="utf-8", errors="replace") as log:
            log.write(
                f"{datetime.now():%Y-%m-%d %H:%M:%S} Flingstep {__version__} on {sys.platform}\n{details}\n"
            )
    except OSError as error:
        return f"The log, {path}, could not be written: {error.strerror}."
    return f"The details are in {path}."
