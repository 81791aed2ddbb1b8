"""Fades a view whose numbers are out of date, until the new ones arrive."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from gui.views.theme import theme

_AFTER_MS = 250
"""Most answers come sooner, and a flash between two would only distract."""
_PAST_ANY_SCREEN = 16_000


class Veil(QWidget):
    def __init__(self, view: QWidget) -> None:
        super().__init__(view)
        self._view = view
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.resize(_PAST_ANY_SCREEN, _PAST_ANY_SCREEN)
        self.hide()
        self._soon = QTimer(self, singleShot=True, interval=_AFTER_MS)
        self._soon.timeout.connect(self._draw)

    def draw_soon(self) -> None:
        if not self._soon.isActive():
            self._soon.start()

    def lift(self) -> None:
        self._soon.stop()
        self.hide()

    def paintEvent(self, event: QPaintEvent) -> None:
        colors = theme().colors
        with QPainter(self) as painter:
            painter.fillRect(self._view.rect(), colors.of("background", 0.65))
            painter.setPen(colors.of("text"))
            painter.drawText(self._view.rect(), Qt.AlignmentFlag.AlignCenter, "Updating…")

    def _draw(self) -> None:
        self.raise_()
        self.show()
