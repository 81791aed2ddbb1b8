"""A plot in the horizontal plane, with equal axes."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt, Signal

from engine.support.arrays import FloatArray
from gui.views.plotting.plots import Plot, pen
from gui.views.theme import Colors, Role, styled

_HEAD = 0.16
"""An arrow's head, as a share of its length."""


def plan_plot(pane: Any, unit: str, row: int = 0, column: int = 0, **options: Any) -> Plot:
    plot: Plot = pane.add_plot(row, column, left=f"North ({unit})", bottom=f"East ({unit})", **options)
    plot.setAspectLocked(True)
    return plot


def show_lines(curve: Any, lines: Sequence[FloatArray]) -> None:
    """Several polylines, each shaped (points, 2), as one curve."""
    gap = np.full((1, 2), np.nan)
    points = (
        np.concatenate([part for line in lines for part in (line, gap)]) if len(lines) else np.zeros((0, 2))
    )
    curve.setData(*points.T, connect="finite")


def arrow(start: FloatArray, vector: FloatArray) -> FloatArray:
    tip, across = start + vector, np.array([-vector[1], vector[0]]) / 2.5
    return np.array([start, tip, tip - _HEAD * (vector + across), tip, tip - _HEAD * (vector - across)])


class Markers(pg.ScatterPlotItem):
    """Points that give their text under the mouse, and their index when clicked."""

    picked = Signal(int)

    def __init__(
        self, plot: Plot, role: Role | int, symbol: str = "t1", size: int = 9, name: str = ""
    ) -> None:
        super().__init__(symbol=symbol, size=size, hoverable=True, hoverSize=size + 4)
        self.figure_name = name
        self.opts["tip"] = lambda x, y, data: self._tips[data]
        self._tips: dict[int, str] = {}
        self._role = role
        self.setZValue(10)
        self.sigClicked.connect(lambda _, points, *__: self.picked.emit(int(points[0].data())))
        self.sigHovered.connect(self._follow_hover)
        plot.addItem(self)
        styled(self, self._restyle)

    def show_points(self, x: FloatArray, y: FloatArray, tips: dict[int, str]) -> None:
        """One tip for each point, by its index; tips are markup."""
        self._tips = tips
        self.setData(x=x, y=y, data=list(tips))

    def _follow_hover(self, _item: object, points: Sequence[object], _event: object) -> None:
        self.setCursor(Qt.CursorShape.PointingHandCursor if len(points) else Qt.CursorShape.ArrowCursor)

    def _restyle(self, colors: Colors) -> None:
        self.setPen(pen(colors, self._role))
        self.setBrush(colors.of(self._role, 0.55))
