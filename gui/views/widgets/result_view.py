"""The base of every view of the record on show."""

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from engine.result import Result
from gui.models.session import Session


class ResultView(QWidget):
    """Calls `show_result` for each new result, but only while the view can be seen."""

    follows_drags = True
    """A view with slow work of its own sets this False, and hears only of settled results."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.current = session.current
        self._stale = True
        self.current.changed.connect(self.refresh)

    def show_result(self, result: Result) -> None:
        raise NotImplementedError

    def refresh(self) -> None:
        result = self.current.result
        self._stale = True
        if result is not None and self.isVisible() and (self.follows_drags or not self.current.dragging):
            self._stale = False
            self.show_result(result)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if self._stale:
            self.refresh()
