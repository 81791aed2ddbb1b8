"""A curve that draws a long series at the cost of a short one."""

import math
from typing import Any

import numpy as np
import pyqtgraph as pg

from engine.arrays import FloatArray


class TraceCurve(pg.PlotCurveItem):
    """Draws the lowest and highest sample under each pixel, so no peak is lost."""

    def __init__(self, name: str | None = None) -> None:
        super().__init__(name=name, skipFiniteCheck=True)
        self._time_s = self._values = np.zeros(0)
        self._drawn: tuple[int, int, int] | None = None

    def show_samples(self, time_s: FloatArray, values: FloatArray) -> None:
        if time_s is self._time_s and np.array_equal(values, self._values):
            return
        self._time_s, self._values, self._drawn = time_s, values, None
        self._redraw()
        self.informViewBoundsChanged()

    def show_nothing(self) -> None:
        self._time_s = self._values = np.zeros(0)
        self.setData([], [])

    def dataBounds(self, ax: int, frac: float = 1.0, orthoRange: Any = None) -> Any:
        # Only the part in view is drawn, but automatic ranging must see the whole length.
        if ax == 0 and len(self._time_s):
            return float(self._time_s[0]), float(self._time_s[-1])
        return super().dataBounds(ax, frac, orthoRange)

    def viewTransformChanged(self) -> None:
        super().viewTransformChanged()
        self._redraw()

    def _redraw(self) -> None:
        view = self.getViewBox()
        if not isinstance(view, pg.ViewBox) or len(self._values) < 2:
            return
        first, last = np.searchsorted(self._time_s, view.viewRange()[0])
        first, last = max(int(first) - 1, 0), min(int(last) + 1, len(self._values))
        pixels = max(view.width(), 200.0) * self.getViewWidget().devicePixelRatioF()
        block = math.ceil((last - first) / pixels)
        if self._drawn == (first, last, block):
            return
        self._drawn = (first, last, block)
        self.setData(*extremes_by_block(self._time_s[first:last], self._values[first:last], block))


def extremes_by_block(time: FloatArray, values: FloatArray, block: int) -> tuple[FloatArray, FloatArray]:
    """The lowest and highest of each block of samples."""
    if block <= 2:
        return time, values
    starts = np.arange(0, len(values), block)
    low, high = np.minimum.reduceat(values, starts), np.maximum.reduceat(values, starts)
    # Following each block's own direction keeps a smooth curve from turning into a saw.
    rising = values[starts] <= values[np.minimum(starts + block, len(values)) - 1]
    middles = np.minimum(starts + block // 2, len(time) - 1)
    return (
        np.column_stack([time[starts], time[middles]]).ravel(),
        np.column_stack([np.where(rising, low, high), np.where(rising, high, low)]).ravel(),
    )
