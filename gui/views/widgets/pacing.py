"""Lets what is read rather than watched follow a drag at a reader's pace, leaving time for the plots."""

from collections.abc import Callable

from PySide6.QtCore import QObject, QTimer

_EVERY_MS = 120


class Paced(QObject):
    def __init__(self, parent: QObject, show: Callable[[], object], every_ms: int = _EVERY_MS) -> None:
        super().__init__(parent)
        self._show = show
        self._due = QTimer(self, singleShot=True, interval=every_ms)
        self._due.timeout.connect(self._run)

    def ask(self, *, dragging: bool) -> None:
        """At once, unless a drag is under way."""
        if not dragging:
            self._due.stop()
            self._show()
        elif not self._due.isActive():
            self._due.start()

    def _run(self) -> None:
        self._show()
