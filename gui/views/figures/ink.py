"""Strokes, symbols and words on any painter. Lengths are in pixels of 1/96 inch."""

import math
from collections.abc import Iterable, Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPainterPath, QPen, QPolygonF, QTransform
from PySide6.QtWidgets import QWidget

from engine.support.arrays import FloatArray
from gui.views.theme import Colors

TEXT_PX = 11
_STAR = [
    (radius * math.sin(turn * math.pi / 5), -radius * math.cos(turn * math.pi / 5))
    for turn, radius in enumerate([0.62, 0.26] * 5)
]
_CORNERS = {
    "triangle": [(0, -0.62), (0.58, 0.42), (-0.58, 0.42)],
    "square": [(-0.42, -0.42), (0.42, -0.42), (0.42, 0.42), (-0.42, 0.42)],
    "diamond": [(0, -0.6), (0.6, 0), (0, 0.6), (-0.6, 0)],
    "star": _STAR,
}


class Ink:
    """Text is never read as markup."""

    def __init__(self, painter: QPainter, colors: Colors) -> None:
        self.painter, self.colors = painter, colors
        self._fonts: dict[tuple[int, bool], tuple[QFont, QFontMetricsF]] = {}
        painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.TextAntialiasing)

    def color(self, role: str | int, opacity: float = 1.0) -> QColor:
        return self.colors.of(role, opacity)  # type: ignore[arg-type]

    def width(self, text: str, size: int = TEXT_PX, *, bold: bool = False) -> float:
        return self._font(size, bold)[1].horizontalAdvance(text)

    def elided(self, text: str, width: float, size: int = TEXT_PX, *, bold: bool = False) -> str:
        return self._font(size, bold)[1].elidedText(
            " ".join(text.split()), Qt.TextElideMode.ElideRight, width
        )

    def text(
        self,
        text: str,
        x: float,
        y: float,
        anchor: float = 0.0,
        *,
        size: int = TEXT_PX,
        bold: bool = False,
        color: QColor | None = None,
        upright: bool = False,
    ) -> None:
        """One line, centred on `y`. An `anchor` of 0 starts it at `x`, 0.5 centres it and 1 ends it there."""
        font, metrics = self._font(size, bold)
        self.painter.setFont(font)
        self.painter.setPen(color or self.color("text"))
        shift = QPointF(-anchor * metrics.horizontalAdvance(text), metrics.capHeight() / 2)
        if upright:
            before = self.painter.transform()
            self.painter.setTransform(QTransform().translate(x, y).rotate(-90), True)
            self.painter.drawText(shift, text)
            self.painter.setTransform(before)
        else:
            self.painter.drawText(QPointF(x, y) + shift, text)

    def fitted(
        self, text: str, x: float, y: float, room: float, *, bold: bool = False, upright: bool = False
    ) -> None:
        """Centred, and smaller if it would not fit."""
        size = next((each for each in (TEXT_PX, 10, 9) if self.width(text, each, bold=bold) <= room), 8)
        self.text(self.elided(text, room, size, bold=bold), x, y, 0.5, size=size, bold=bold, upright=upright)

    def heading(self, title: str, area: QRectF) -> QRectF:
        """Returns the room that is left under it."""
        if not title:
            return area
        self.text(
            self.elided(title, area.width(), 12, bold=True), area.left(), area.top() + 7, size=12, bold=True
        )
        return area.adjusted(0, 22, 0, 0)

    def lines(
        self,
        lines: Iterable[FloatArray | Sequence[tuple[float, float]]],
        color: QColor,
        width: float = 1.0,
        *,
        dashed: bool = False,
    ) -> None:
        """Each is [point, (x, y)], and breaks at a point that is not finite."""
        self.painter.strokePath(path_through(lines), stroke(color, width, dashed=dashed))

    def polygon(self, corners: Iterable[Sequence[float]], fill: QColor, edge: QPen | None = None) -> None:
        self.painter.setPen(edge or QPen(Qt.PenStyle.NoPen))
        self.painter.setBrush(fill)
        self.painter.drawPolygon(QPolygonF([QPointF(*corner) for corner in corners]))

    def ellipse(self, box: QRectF, fill: QColor, edge: QPen) -> None:
        self.painter.setPen(edge)
        self.painter.setBrush(fill)
        self.painter.drawEllipse(box)

    def hairline(self, color: QColor) -> QPen:
        """On a screen it is one dot wide, which draws many times faster than any other width."""
        return QPen(color, 0) if isinstance(self.painter.device(), QWidget) else stroke(color, 0.7)

    def frame(self, box: QRectF) -> None:
        self.painter.setPen(QPen(self.color("muted"), 0.8))
        self.painter.setBrush(Qt.BrushStyle.NoBrush)
        self.painter.drawRect(box)

    def symbol(self, symbol: str, x: float, y: float, size: float, fill: QColor, edge: QColor) -> None:
        if symbol in _CORNERS:
            corners = ((x + size * right, y + size * down) for right, down in _CORNERS[symbol])
            self.polygon(corners, fill, stroke(edge, 0.9))
        else:
            self.ellipse(QRectF(x - size / 2, y - size / 2, size, size), fill, stroke(edge, 0.9))

    def arrow(self, start: complex, end: complex, color: QColor, width: float) -> None:
        """Points are x + iy. The tip of the head lies exactly on `end`."""
        length = abs(end - start)
        if length < 1:
            return
        back = (start - end) / length * min(4 + 2.6 * width, 0.6 * length)
        neck = end + 0.75 * back
        self.painter.setPen(QPen(color, width, c=Qt.PenCapStyle.FlatCap))
        self.painter.drawLine(QPointF(start.real, start.imag), QPointF(neck.real, neck.imag))
        head = (end, end + back * (1 + 0.4j), end + 0.8 * back, end + back * (1 - 0.4j))
        self.polygon(((each.real, each.imag) for each in head), color)

    def _font(self, size: int, bold: bool) -> tuple[QFont, QFontMetricsF]:
        if (size, bold) not in self._fonts:
            font = paper_font(size, bold=bold)
            self._fonts[size, bold] = font, QFontMetricsF(font)
        return self._fonts[size, bold]


def paper_font(size: int, *, bold: bool = False) -> QFont:
    """Unhinted, so that text measures the same at every scale."""
    font = QFont()
    font.setPixelSize(size)
    font.setBold(bold)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    # With a ligature, a search of the PDF for "fling" or "offset" would find nothing.
    font.setFeature(QFont.Tag("liga"), 0)
    return font


def stroke(color: QColor, width: float, *, dashed: bool = False) -> QPen:
    pen = QPen(color, width, c=Qt.PenCapStyle.FlatCap, j=Qt.PenJoinStyle.RoundJoin)
    if dashed:
        pen.setDashPattern([5 / width, 3 / width])
    return pen


def joined(lines: Iterable[FloatArray | Sequence[tuple[float, float]]]) -> FloatArray:
    """As one line, with a NaN after each."""
    gap = np.full((1, 2), np.nan)
    return np.concatenate([gap[:0], *(part for line in lines for part in (np.reshape(line, (-1, 2)), gap))])


def path_through(lines: Iterable[FloatArray | Sequence[tuple[float, float]]]) -> QPainterPath:
    points = joined(lines)
    if not np.isfinite(points).all(axis=1).any():
        return QPainterPath()
    path: QPainterPath = pg.arrayToQPath(points[:, 0], points[:, 1], connect="finite")
    return path
