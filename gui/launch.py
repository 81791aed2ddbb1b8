"""Starts the window. Qt is imported only once its libraries are known to be there."""

import gc
import os
import signal
import sys
from collections.abc import Sequence
from itertools import count
from typing import TYPE_CHECKING

from engine.support.threads import one_blas_thread_from_now_on
from gui.system_libraries import why_no_window

if TYPE_CHECKING:
    from PySide6.QtCore import QObject

_COLLECT_EVERY_MS = 1000
_COLLECTIONS_PER_FULL_ONE = 30


def launch(paths: Sequence[str]) -> int:
    if problem := why_no_window():
        sys.stderr.write(f"flingstep: {problem}\n")
        return 1

    from PySide6.QtCore import QSettings, QTimer
    from PySide6.QtWidgets import QApplication

    # Qt aborts where it cannot ask the desktop for its colours, as under Wine 8.
    QApplication.setDesktopSettingsAware(not os.environ.get("FLINGSTEP_PLAIN_DESKTOP"))
    application = QApplication(sys.argv[:1])
    application.setOrganizationName("Flingstep")
    application.setApplicationName("Flingstep")
    application.setDesktopFileName("flingstep")
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    prepare_interpreter(application)

    from gui.models.shared.jobs import stop_all_jobs
    from gui.models.window.crash_log import report_exceptions, trace_hard_crashes
    from gui.views.window.main_window import MainWindow

    trace_hard_crashes()
    window = MainWindow()
    report_exceptions(window.session.notices, window.document.autosave)
    signal.signal(signal.SIGINT, lambda *_: window.close())
    window.show()
    QTimer.singleShot(0, lambda: window.start(paths))
    status = application.exec()
    stop_all_jobs()
    return status


def prepare_interpreter(application: "QObject") -> None:
    """Jobs run side by side, one core each. Only this thread collects garbage, or Qt objects would crash."""
    from PySide6.QtCore import QTimer

    one_blas_thread_from_now_on()
    gc.disable()
    ticks, collector = count(1), QTimer(application)

    def collect() -> None:
        tick = next(ticks)
        gc.collect(1 if tick % _COLLECTIONS_PER_FULL_ONE else 2)
        if tick == _COLLECTIONS_PER_FULL_ONE:
            # By now most of what lives is imported modules, which later collections need not walk.
            gc.freeze()

    collector.timeout.connect(collect)
    collector.start(_COLLECT_EVERY_MS)
