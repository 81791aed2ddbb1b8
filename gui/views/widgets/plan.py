"""A plot in the horizontal plane, with equal axes."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt, Signal

from engine.faults import Fault
from engine.support.arrays import FloatArray
from gui.views.theme import Colors, Role, styled
from gui.views.widgets.plots import Plot, pen

_HEAD = 0.16
"""An arrow's head, as a share of its length."""
_MOST_NAMES = 40
_CROWDED = 0.025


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


class FaultOutline:
    """The surface projection of each segment, and its top edge in bold."""

    def __init__(self, plot: Plot) -> None:
        self._projection = plot.curve("muted", name="Surface projection", dashed=True)
        self._trace = plot.curve("text", name="Top edge", width=2.5)

    def show_fault(self, fault: Fault | None) -> None:
        corners = np.zeros((0, 4, 2)) if fault is None else fault.corners[..., :2]
        show_lines(self._projection, list(corners[:, [0, 1, 2, 3, 0]]))
        show_lines(self._trace, list(corners[:, :2]))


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


class Names:
    """Text beside points, unless they are too many to read."""

    def __init__(self, plot: Plot) -> None:
        self._plot = plot
        self._items: list[pg.TextItem] = []

    def show_names(self, points: FloatArray, names: Sequence[str]) -> None:
        for item in self._items:
            self._plot.removeItem(item)
        self._items = []
        if not 0 < len(names) <= _MOST_NAMES:
            return
        near = _CROWDED * max(float(np.ptp(points, axis=0).max()), 10.0)
        for place, (name, point) in enumerate(zip(names, points, strict=True)):
            # Names of points that nearly coincide go one under the other.
            above = int((np.hypot(*(points[:place] - point).T) < near).sum())
            item = pg.TextItem(name, anchor=(0, -0.7 * above))
            item.setPos(*point)
            self._items.append(item)
            self._plot.addItem(item, ignoreBounds=True)
            styled(item, lambda colors, item=item: item.setColor(colors.of("muted")))  # type: ignore[misc]
