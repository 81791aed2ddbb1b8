"""The frame, zero line and crosshair of a plot against time, and its bare axes."""

from typing import Any

import pyqtgraph as pg
from PySide6.QtGui import QPainterPath, QPen
from PySide6.QtWidgets import QApplication, QGraphicsLineItem, QGraphicsPathItem

from gui.views.plotting.plot_overlay import Overlay
from gui.views.theme import Colors, styled
from gui.views.widgets.fonts import scaled_font


class NumbersOnly(pg.AxisItem):
    """The grid stands for its ticks. A time axis carries its unit in its numbers, to save height."""

    tickStrings: Any

    def __init__(self, side: str) -> None:
        self._timed = side == "bottom"
        super().__init__(side)
        self.setStyle(
            tickLength=0,
            tickFont=scaled_font(QApplication.font(), 0.9),
            tickTextOffset=4,
            hideOverlappingLabels=False,
        )

    def generateDrawSpecs(self, painter: Any) -> Any:
        numbers = self.tickStrings
        self.tickStrings = lambda *ticks: [each and each + " s" * self._timed for each in numbers(*ticks)]
        specs = super().generateDrawSpecs(painter)
        self.tickStrings = numbers
        if specs is None:
            return None
        # A time at the right edge would run into the first of the next column.
        texts = [each for each in specs[2] if not self._timed or each[0].right() < self.width() - 2]
        return (pg.mkPen(None), *specs[0][1:]), [], texts

    def showLabel(self, show: bool = True) -> None:
        super().showLabel(show and not self._timed)


class TraceFrame(Overlay):
    def __init__(self, view: pg.ViewBox) -> None:
        super().__init__(view, 1)
        self._frame, self._crosshair = QGraphicsPathItem(self.root), QGraphicsLineItem(self.root)
        self._zero = QGraphicsLineItem(view.childGroup)
        self._zero.setZValue(-40)
        self._crosshair.hide()
        styled(self, self._restyle)

    def show_crosshair(self, time_s: float | None) -> None:
        self._crosshair.setVisible(time_s is not None)
        if time_s is not None:
            self._crosshair.setX(self.x_pixel(time_s))

    def place(self) -> None:
        width, height = int(self.view.width()) - 1, int(self.view.height()) - 1
        start_s, end_s = self.view.state["viewRange"][0]
        frame = QPainterPath()
        frame.addRect(0, 0, width, height)
        self._frame.setPath(frame)
        self._zero.setLine(start_s, 0, end_s, 0)
        self._crosshair.setLine(0, 0, 0, height)

    def _restyle(self, colors: Colors) -> None:
        for item in (self._frame, self._zero):
            item.setPen(QPen(colors.of("grid"), 0))
        self._crosshair.setPen(QPen(colors.of("muted"), 0))
