"""Plots against time that pan and zoom together and share one crosshair."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import QPalette, QPen, QStatusTipEvent
from PySide6.QtWidgets import (
    QApplication,
    QGraphicsLineItem,
    QHBoxLayout,
    QLabel,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from engine.motion.aligned import Span
from engine.processing.result import Result
from engine.support.arrays import FloatArray
from gui.views.theme import styled
from gui.views.widgets.plots import AXIS_WIDTH, Plot, PlotPane

ROW_LABELS = ("Acc. (cm/s²)", "Vel. (cm/s)", "Disp. (cm)")
NAVIGATION_HINT = "Wheel: zoom time. Drag: pan. Wheel on the left axis: zoom values. Double-click: show all."
_TIME_AXIS_HEIGHT = 36


class _TimeViewBox(pg.ViewBox):
    """The mouse works on time, unless it is over the value axis."""

    def __init__(self, show_all: Callable[[], None]) -> None:
        super().__init__(enableMenu=False)
        self._show_all = show_all

    def wheelEvent(self, event: Any, axis: int | None = None) -> None:
        super().wheelEvent(event, axis or 0)

    def mouseDragEvent(self, event: Any, axis: int | None = None) -> None:
        super().mouseDragEvent(event, axis or 0)

    def mouseClickEvent(self, event: Any) -> None:
        if event.double():
            event.accept()
            self._show_all()


class TimePlots(PlotPane):
    """A grid whose rows share a value axis. `readout(column, time)` gives the status bar's text."""

    def __init__(self, row_labels: Sequence[str], columns: int, readout: Callable[[int, float], str]) -> None:
        super().__init__()
        self._readout = readout
        self._whole: Span = (0.0, 1.0)
        self._fitted: dict[int, Span] = {}
        self._framed: object = None
        self._sharing = False
        self._zero_lines: dict[Plot, QGraphicsLineItem] = {}
        self.grid = [
            [
                self._make_plot(row, column, label, last=row == len(row_labels) - 1)
                for column in range(columns)
            ]
            for row, label in enumerate(row_labels)
        ]
        self.row_shares = [1] * len(row_labels)
        self.plots = [plot for row in self.grid for plot in row]
        self._crosshair = [plot.rule(vertical=True, role="muted") for plot in self.plots]
        self._move_crosshair(None)
        for plot in self.plots:
            plot.vb.sigXRangeChanged.connect(self._share_time)
        for row in self.grid:
            for plot in row[1:]:
                plot.setYLink(row[0])
        self.scene().sigMouseMoved.connect(self._follow_mouse)

    def headed(self, titles: Sequence[QLabel]) -> QWidget:
        """This pane under a title for each column. Labels redraw far faster than a plot's own title."""
        holder = QWidget()
        holder.setBackgroundRole(QPalette.ColorRole.Base)
        holder.setAutoFillBackground(True)
        row = QHBoxLayout()
        row.setContentsMargins(AXIS_WIDTH, 2, 0, 0)
        for title in titles:
            title.setAlignment(Qt.AlignmentFlag.AlignCenter)
            title.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            row.addWidget(title, 1)
        layout = QVBoxLayout(holder)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addLayout(row)
        layout.addWidget(self, 1)
        return holder

    def frame(self, result: Result, *, dragging: bool = False) -> None:
        """Shows the whole of a record that is new or newly trimmed."""
        if not dragging:
            self.frame_times(result.record, (result.motion.start_s, result.motion.end_s), result.dt_s)

    def frame_times(self, subject: object, whole_s: Span, dt_s: float) -> None:
        if self._framed == (subject, whole_s):
            return
        self._framed, self._whole = (subject, whole_s), whole_s
        self._fitted.clear()
        margin = 0.02 * (self._whole[1] - self._whole[0])
        for plot, zero in self._zero_lines.items():
            zero.setLine(whole_s[0], 0, whole_s[1], 0)
            plot.vb.setLimits(xMin=self._whole[0] - margin, xMax=self._whole[1] + margin, minXRange=20 * dt_s)
        self.show_all()

    def fit_row(self, row: int, series: Iterable[FloatArray], *, dragging: bool = False) -> None:
        """Scales a row to hold the series. The scale holds still under a drag, and for small changes."""
        if dragging:
            return
        extremes = [0.0, *(float(extreme(values)) for values in series for extreme in (np.min, np.max))]
        low, high = min(extremes), max(extremes)
        old_low, old_high = self._fitted.get(row, (np.inf, np.inf))
        if max(abs(low - old_low), abs(high - old_high)) > 0.05 * (high - low):
            self._fitted[row] = (low, high) if high > low else (-1.0, 1.0)
            self.grid[row][0].setYRange(*self._fitted[row], padding=0.1)

    def show_all(self) -> None:
        self.plots[0].setXRange(*self._whole, padding=0.02)
        for row, span in self._fitted.items():
            self.grid[row][0].setYRange(*span, padding=0.1)

    def resizeEvent(self, event: Any) -> None:
        """Plots get their share of room for data, although only the outer ones have numbers on their axes."""
        super().resizeEvent(event)
        grid = getattr(self, "grid", [[]])
        for row, share in enumerate(getattr(self, "row_shares", ())):
            height = (self.height() - _TIME_AXIS_HEIGHT) * share / sum(self.row_shares)
            self.ci.layout.setRowPreferredHeight(row, height + _TIME_AXIS_HEIGHT * (row == len(grid) - 1))
        for column in range(len(grid[0])):
            share = (self.width() - AXIS_WIDTH) / len(grid[0])
            self.ci.layout.setColumnPreferredWidth(column, share + (AXIS_WIDTH if column == 0 else 6))

    def leaveEvent(self, event: QEvent) -> None:
        super().leaveEvent(event)
        self._move_crosshair(None)
        QApplication.sendEvent(self, QStatusTipEvent(""))

    def _make_plot(self, row: int, column: int, label: str, *, last: bool) -> Plot:
        plot = self.add_plot(
            row,
            column,
            left=label if column == 0 else "",
            bottom="Time (s)" if last else "",
            viewBox=_TimeViewBox(self.show_all),
        )
        plot.hideButtons()
        plot.disableAutoRange()
        plot.getAxis("left").setStyle(showValues=column == 0, maxTickLevel=1, maxTextLevel=1)
        plot.getAxis("left").setWidth(AXIS_WIDTH if column == 0 else 6)
        plot.getAxis("bottom").setStyle(showValues=last, maxTickLevel=1, maxTextLevel=1)
        plot.keep_as_pictures()
        # Unlike a `rule`, this line is painted without running any Python.
        zero = self._zero_lines[plot] = QGraphicsLineItem()
        zero.setZValue(-20)
        plot.addItem(zero, ignoreBounds=True)
        styled(plot, lambda colors: zero.setPen(QPen(colors.of("grid"), 0)))
        return plot

    def _share_time(self, source: pg.ViewBox, span: Span) -> None:
        # pyqtgraph's own link lines plots up by screen position, which suits one column only.
        if not self._sharing:
            self._sharing = True
            for plot in self.plots:
                if plot.vb is not source:
                    plot.setXRange(*span, padding=0)
            self._sharing = False

    def _follow_mouse(self, position: QPointF) -> None:
        if QApplication.mouseButtons() != Qt.MouseButton.NoButton:
            self._move_crosshair(None)
            return
        for place, plot in enumerate(self.plots):
            if plot.vb.sceneBoundingRect().contains(position):
                time_s = plot.vb.mapSceneToView(position).x()
                self._move_crosshair(time_s)
                QApplication.sendEvent(
                    self, QStatusTipEvent(self._readout(place % len(self.grid[0]), time_s))
                )
                return
        self._move_crosshair(None)
        QApplication.sendEvent(self, QStatusTipEvent(NAVIGATION_HINT))

    def _move_crosshair(self, time_s: float | None) -> None:
        for line in self._crosshair:
            line.setVisible(time_s is not None)
            if time_s is not None:
                line.setValue(time_s)
