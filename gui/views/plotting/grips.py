"""What the mouse takes hold of on a plot, and the pictures that show where."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QFontMetrics, QPainter, QPainterPath, QPen, QPixmap
from PySide6.QtWidgets import QApplication, QGraphicsItem, QGraphicsPathItem

from gui.views.plotting.plot_overlay import NO_PEN
from gui.views.theme import Colors, Role
from gui.views.widgets.fonts import scaled_font

_LEFT = Qt.MouseButton.LeftButton


class Catch(QGraphicsPathItem):
    """An unseen area. `moved(pixels, began, ended)` hears of a drag that starts in it, as the way gone."""

    def __init__(
        self,
        parent: QGraphicsItem,
        tip: str,
        cursor: Qt.CursorShape,
        moved: Callable[[QPointF, bool, bool], None],
        hovered: Callable[[bool], None],
    ) -> None:
        super().__init__(parent)
        self._moved, self._hovered = moved, hovered
        self.setPen(NO_PEN)
        self.setToolTip(tip)
        self.setCursor(cursor)

    def cover(self, *areas: QRectF) -> None:
        path = QPainterPath()
        path.setFillRule(Qt.FillRule.WindingFill)
        for area in areas:
            path.addRect(area)
        self.setPath(path)

    def hoverEvent(self, event: Any) -> None:
        self._hovered(not event.isExit() and event.acceptDrags(_LEFT))

    def mouseDragEvent(self, event: Any) -> None:
        if event.button() == _LEFT:
            event.accept()
            self._moved(event.scenePos() - event.buttonDownScenePos(), event.isStart(), event.isFinish())

    def mouseClickEvent(self, event: Any) -> None:
        """A drag too short to count must not enlarge the plot."""
        if event.button() == _LEFT:
            event.accept()


def tag_picture(text: str, colors: Colors, role: Role, *, lit: bool) -> QPixmap:
    """A rounded tag with the text, or a plain knob without any."""
    font = scaled_font(QApplication.font(), 0.85, bold=True)
    metrics = QFontMetrics(font)
    picture = _blank(metrics.horizontalAdvance(text) + 9 if text else 7, metrics.height() + 2)
    box = QRectF(QPointF(), picture.deviceIndependentSize()).adjusted(0.5, 0.5, -0.5, -0.5)
    with QPainter(picture) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(colors.of(role))
        painter.setBrush(colors.of(role if lit else "background"))
        painter.drawRoundedRect(box, 3, 3)
        painter.setFont(font)
        painter.setPen(colors.of("background" if lit else role))
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)
    return picture


def point_picture(text: str, side: int, colors: Colors, role: Role, *, square: bool, lit: bool) -> QPixmap:
    """A ring or a square, with its name to the lower right."""
    font = scaled_font(QApplication.font(), 0.85, bold=True)
    metrics = QFontMetrics(font)
    picture = _blank(side + 2 + metrics.horizontalAdvance(text), side + metrics.height())
    with QPainter(picture) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(colors.of(role), 1.8))
        painter.setBrush(colors.of(role if lit else "background"))
        corner = 1 if square else side / 2
        painter.drawRoundedRect(QRectF(1, 1, side - 2, side - 2), corner, corner)
        painter.setFont(font)
        painter.drawText(side + 1, side - 3 + metrics.ascent(), text)
    return picture


def _blank(width: int, height: int) -> QPixmap:
    screen = QApplication.primaryScreen()
    density = screen.devicePixelRatio() if screen else 1.0
    picture = QPixmap(round(width * density), round(height * density))
    picture.setDevicePixelRatio(density)
    picture.fill(Qt.GlobalColor.transparent)
    return picture
