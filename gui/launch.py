"""Starts the window."""

import gc
import signal
import sys
from collections.abc import Sequence

from gui.system_libraries import why_no_window

_COLLECT_EVERY_MS = 1000
_COLLECTIONS_PER_FULL_ONE = 30


def launch(paths: Sequence[str]) -> int:
    if problem := why_no_window():
        sys.stderr.write(f"flingstep: {problem}\n")
        return 1
    # Qt objects crash when another thread frees them, so only this thread collects garbage.
    gc.disable()

    from itertools import count

    from PySide6.QtCore import QSettings, QTimer
    from PySide6.QtWidgets import QApplication

    from gui.models.crash_log import report_exceptions
    from gui.models.jobs import stop_all_jobs
    from gui.views.window.main_window import MainWindow

    application = QApplication(sys.argv[:1])
    application.setOrganizationName("Flingstep")
    application.setApplicationName("Flingstep")
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    window = MainWindow()
    report_exceptions(window.session.notices, window.document.autosave)
    signal.signal(signal.SIGINT, lambda *_: window.close())
    window.show()
    QTimer.singleShot(0, lambda: window.start(paths))

    gc.freeze()
    ticks = count(1)
    collector = QTimer(interval=_COLLECT_EVERY_MS)
    collector.timeout.connect(lambda: gc.collect(1 if next(ticks) % _COLLECTIONS_PER_FULL_ONE else 2))
    collector.start()
    status = application.exec()
    stop_all_jobs()
    return status
