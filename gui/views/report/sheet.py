"""Text, tables and small charts on the pages of a PDF. Lengths are in points."""

import math
from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QFont, QPainter, QPdfWriter, QPen, QTransform

from engine.motion.aligned import Span
from engine.support.arrays import FloatArray
from gui.views.theme import LIGHT, Role
from gui.views.widgets.trace_curve import extremes_by_block

DOTS_PER_POINT = 10
"""Fonts take whole sizes only, so the page is drawn on a finer grid."""
_LEFT, _RIGHT = Qt.AlignmentFlag.AlignLeft, Qt.AlignmentFlag.AlignRight
_CENTER = Qt.AlignmentFlag.AlignHCenter
_BLOCKS = 500
_CELL_PADDING = 7.0


class Sheet:
    """`y` is how far down the page has been filled. Text is never read as markup."""

    def __init__(self, writer: QPdfWriter, painter: QPainter, footer: str) -> None:
        self._writer, self._painter, self._footer = writer, painter, footer
        self.width, self.height = writer.width() / DOTS_PER_POINT, writer.height() / DOTS_PER_POINT - 14
        self.y, self._pages = 0.0, 0

    def new_page(self) -> None:
        if self._pages:
            self._writer.newPage()
        self._pages += 1
        self.y = 0.0
        for text, align in ((self._footer, _LEFT), (f"Page {self._pages}", _RIGHT)):
            self.put(text, QRectF(0, self.height + 4, self.width, 10), 7, align, role="muted")

    def put(
        self, text: str, box: QRectF, size: float, align: Qt.AlignmentFlag = _LEFT, *, role: Role = "text"
    ) -> None:
        self._style(size, role)
        self._painter.drawText(_dots(box), int(align) | Qt.TextFlag.TextDontClip, text)

    def write(self, text: str, size: float = 8.5, *, bold: bool = False, role: Role = "text") -> None:
        """A paragraph, which goes on over the page if it is long."""
        line = ""
        for word in (*text.split(), None):
            self._style(size, role, bold=bold)
            if line and (word is None or self._measure(f"{line} {word}") > self.width):
                if self.y + 1.4 * size > self.height:
                    self.new_page()
                    self._style(size, role, bold=bold)
                self._painter.drawText(_dots(QRectF(0, self.y, self.width, 2 * size)), int(_LEFT), line)
                self.y, line = self.y + 1.35 * size, ""
            line = f"{line} {word}".strip()
        self.y += 2

    def table(self, headings: Sequence[str], rows: Sequence[Sequence[str]], right: Sequence[bool]) -> None:
        """Shrinks to the page's width, and repeats its headings on each page."""
        self._style(8, "text", bold=True)
        widths = np.array(
            [
                max(self._measure(line) for cell in cells for line in cell.split("\n")) + _CELL_PADDING
                for cells in zip(headings, *rows, strict=True)
            ]
        )
        size = 8 * min(1.0, self.width / widths.sum())
        edges = np.append(0, np.cumsum(widths)) * self.width / widths.sum()
        for place, cells in enumerate(rows):
            if full := self.y + 5 * size > self.height:
                self.new_page()
            if full or place == 0:
                self._row(headings, edges, right, size, heading=True)
            self._row(cells, edges, right, size, heading=False)
        self.y += 6

    def chart(
        self, box: QRectF, time_s: FloatArray, curves: dict[Role, FloatArray], span: Span, band: Span | None
    ) -> QTransform:
        """Curves in a frame, with a band over its last third. Returns the map from data to the page."""
        low, high = span
        scale_x, scale_y = box.width() / (time_s[-1] - time_s[0]), -box.height() / (high - low)
        to_page = QTransform(
            scale_x, 0, 0, scale_y, box.left() - scale_x * time_s[0], box.top() - scale_y * high
        )
        to_dots = to_page * QTransform.fromScale(DOTS_PER_POINT, DOTS_PER_POINT)
        painter = self._painter
        if band is not None:
            third = (time_s[-1] - time_s[0]) / 3
            area = to_dots.mapRect(QRectF(time_s[-1] - third, band[0], third, band[1] - band[0]))
            painter.fillRect(area, LIGHT.of("fling", 0.22))
        painter.setClipRect(_dots(box))
        for role, values in curves.items():
            points = extremes_by_block(
                time_s, np.clip(values, 2 * low - high, 2 * high - low), math.ceil(len(values) / _BLOCKS)
            )
            painter.strokePath(to_dots.map(pg.arrayToQPath(*points)), _pen(role, 0.45))
        painter.setClipping(False)
        painter.setPen(_pen("muted", 0.4))
        painter.drawRect(_dots(box))
        return to_page

    def ticks(self, box: QRectF, to_page: QTransform, span: Span, *, time: bool, labelled: bool) -> None:
        decade = 10 ** math.floor(math.log10((span[1] - span[0]) / 5))
        step = decade * next(each for each in (1, 2, 5, 10) if (span[1] - span[0]) / (each * decade) <= 6)
        for count in range(math.ceil(span[0] / step), math.floor(span[1] / step) + 1):
            x, y = to_page.m11() * count * step + to_page.dx(), to_page.m22() * count * step + to_page.dy()
            mark = QRectF(x, box.bottom() - 3, 0, 3) if time else QRectF(box.left(), y, 3, 0)
            self._line(mark, "muted")
            if labelled:
                label = (
                    QRectF(x - 20, box.bottom() + 1, 40, 9) if time else QRectF(box.left() - 42, y - 4, 40, 9)
                )
                self.put(f"{count * step:g}", label, 6.5, _CENTER if time else _RIGHT)

    def _row(
        self, cells: Sequence[str], edges: FloatArray, right: Sequence[bool], size: float, *, heading: bool
    ) -> None:
        height = size * (1.25 * max(cell.count("\n") + 1 for cell in cells) + 0.35)
        self._style(size, "text", bold=heading)
        for cell, left, end, flush in zip(cells, edges, edges[1:], right, strict=False):
            box = QRectF(left + 2, self.y + 1, end - left - 4, height)
            self._painter.drawText(
                _dots(box), int(_RIGHT if flush else _LEFT) | Qt.TextFlag.TextDontClip, cell
            )
        self.y += height
        self._line(QRectF(0, self.y, self.width, 0), "muted" if heading else "grid")

    def _line(self, diagonal: QRectF, role: Role) -> None:
        self._painter.setPen(_pen(role, 0.4))
        self._painter.drawLine(QLineF(_dots(diagonal).topLeft(), _dots(diagonal).bottomRight()))

    def _style(self, size: float, role: Role, *, bold: bool = False) -> None:
        font = QFont()
        font.setPixelSize(max(round(size * DOTS_PER_POINT), 1))
        font.setBold(bold)
        self._painter.setFont(font)
        self._painter.setPen(LIGHT.of(role))

    def _measure(self, text: str) -> float:
        return self._painter.fontMetrics().horizontalAdvance(text) / DOTS_PER_POINT


def _dots(box: QRectF) -> QRectF:
    return QRectF(box.topLeft() * DOTS_PER_POINT, box.size() * DOTS_PER_POINT)


def _pen(role: Role, width: float) -> QPen:
    return QPen(LIGHT.of(role), width * DOTS_PER_POINT)
