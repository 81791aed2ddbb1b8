"""Plots in the theme's colours."""

from collections.abc import Callable
from functools import partial
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QPen, QStatusTipEvent
from PySide6.QtWidgets import QApplication, QGraphicsItem, QWidget

from gui.views.theme import Colors, Role, styled, theme
from gui.views.widgets.trace_curve import TraceCurve

AXIS_WIDTH = 54


def pen(colors: Colors, role: Role | int, *, width: float = 1, dashed: bool = False) -> QPen:
    """Pens wider than 1 draw some twenty times slower: keep them for curves of few points."""
    style = Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
    # Widths are in the screen's own pixels, so a dense screen would draw hairlines.
    screen = QApplication.primaryScreen()
    made: QPen = pg.mkPen(
        colors.of(role), width=width * int(screen.devicePixelRatio() if screen else 1), style=style
    )
    return made


class Plot(pg.PlotItem):
    """Axis labels carry their own unit, as in "Velocity (cm/s)"; values are never rescaled by a prefix."""

    def __init__(self, *, left: str = "", bottom: str = "", title: str = "", **options: Any) -> None:
        super().__init__(enableMenu=False, **options)
        self._labels = {"left": left, "bottom": bottom}
        self._title = title
        for name in self._labels:
            self.getAxis(name).enableAutoSIPrefix(False)
        styled(self, self._restyle)

    def curve(
        self, role: Role | int, *, name: str | None = None, width: float = 1, dashed: bool = False
    ) -> Any:
        """An empty curve of x, y points; fill it with `setData`."""
        item = self.plot(name=name)
        styled(item, lambda colors: item.setPen(pen(colors, role, width=width, dashed=dashed)))
        return item

    def trace(self, role: Role | int, *, dashed: bool = False) -> TraceCurve:
        """An empty curve for an evenly sampled series of any length; fill it with `show_samples`."""
        item = TraceCurve()
        self.addItem(item)
        styled(item, lambda colors: item.setPen(pen(colors, role, dashed=dashed)))
        return item

    def rule(self, position: float = 0.0, *, vertical: bool = False, role: Role = "grid") -> Any:
        """A fixed line across the plot, behind the data."""
        line = pg.InfiniteLine(position, angle=90 if vertical else 0)
        line.setZValue(-20)
        self.addItem(line, ignoreBounds=True)
        styled(line, lambda colors: line.setPen(pen(colors, role)))
        return line

    def keep_as_pictures(self, *items: QGraphicsItem) -> None:
        """The axes and these items are not drawn afresh in each frame of a drag."""
        axes = [self.getAxis(name) for name in self._labels]
        for item in (*axes, *(axis.label for axis in axes), *items):
            item.setCacheMode(QGraphicsItem.CacheMode.DeviceCoordinateCache)

    def use_log_axes(self, *, x: bool, y: bool) -> None:
        self.setLogMode(x=x, y=y)
        for name, logarithmic in (("bottom", x), ("left", y)):
            if logarithmic:
                self.getAxis(name).logTickStrings = partial(_log_labels, self.getAxis(name))

    def report_position(self, readout: Callable[[float, float], str]) -> None:
        """Puts `readout(x, y)` in the status bar while the mouse is over the plot."""

        def follow(position: QPointF) -> None:
            if self.vb.sceneBoundingRect().contains(position):
                at = self.vb.mapSceneToView(position)
                x = 10 ** at.x() if self.getAxis("bottom").logMode else at.x()
                y = 10 ** at.y() if self.getAxis("left").logMode else at.y()
                QApplication.sendEvent(self.getViewWidget(), QStatusTipEvent(readout(x, y)))

        self.scene().sigMouseMoved.connect(follow)

    def set_title(self, title: str) -> None:
        """The text is markup: escape what users typed."""
        if title != self._title:
            self._title = title
            self.setTitle(title or None, color=theme().colors.text, size="9pt")

    def set_axis_label(self, side: str, text: str) -> None:
        self._labels[side] = text
        self.getAxis(side).setLabel(text or None)

    def _restyle(self, colors: Colors) -> None:
        for name, text in self._labels.items():
            axis = self.getAxis(name)
            axis.setPen(colors.of("muted"))
            axis.setTextPen(colors.of("text"))
            axis.setLabel(text or None, color=colors.text)
        self.setTitle(self._title or None, color=colors.text, size="9pt")


def _log_labels(axis: pg.AxisItem, exponents: list[float], *_: object) -> list[str]:
    """Plain numbers at 1, 2 and 5, or at the powers of ten alone over many decades."""
    decades = axis.range[1] - axis.range[0]
    leading = "1" if decades > 4.5 else "125" if decades > 0.8 else "123456789"
    return [f"{10**each:g}" if f"{10**each:.0e}"[0] in leading else "" for each in exponents]


class PlotPane(pg.GraphicsLayoutWidget):
    """A grid of plots."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.ci.setContentsMargins(4, 2, 10, 2)
        self.ci.setSpacing(4)
        scene, hover = self.scene(), self.scene().sendHoverEvents
        # Looking for what lies under the mouse is slow, and of no use while something is being dragged.
        scene.sendHoverEvents = lambda *event, **options: scene.dragItem is None and hover(*event, **options)
        styled(self, lambda colors: self.setBackground(colors.of("background")))

    def add_plot(
        self, row: int = 0, column: int = 0, *, rows: int = 1, columns: int = 1, **labels: Any
    ) -> Plot:
        plot = Plot(**labels)
        self.ci.addItem(plot, row, column, rows, columns)
        return plot
