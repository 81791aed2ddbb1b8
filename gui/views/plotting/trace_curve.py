"""A curve that draws a long series at the cost of a short one."""

import math
from functools import lru_cache
from typing import Any

import numpy as np
import pyqtgraph as pg
from numpy.typing import NDArray
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter, QPainterPath, QPen, QPolygonF

from engine.support.arrays import FloatArray

_NOTHING = np.zeros(0)
_HEIGHTS_BEYOND = 20
"""Values are capped this far outside the view, where Qt would take long to clip them."""


class TraceCurve(pg.GraphicsObject):
    """Draws the lowest and highest sample under each pixel, so no peak is lost.

    It does far less than pyqtgraph's own curve, because a drag redraws 45 of them in each frame.
    """

    def __init__(self) -> None:
        self.values = self.time_s = _NOTHING
        self.pen, self._frame = QPen(), QRectF()
        self._polygon, self._points, self._stale = QPolygonF(), np.zeros((0, 2)), True
        super().__init__()

    def setPen(self, pen: QPen) -> None:
        self.pen = pen
        self.update()

    def show_samples(self, time_s: FloatArray, values: FloatArray) -> None:
        if time_s is self.time_s and (values == self.values).all():
            return
        self.time_s, self.values, self._stale = time_s, values, True
        self.update()
        self.informViewBoundsChanged()

    def show_nothing(self) -> None:
        self.show_samples(_NOTHING, _NOTHING)

    def dataBounds(self, ax: int, frac: float = 1.0, orthoRange: Any = None) -> tuple[float, float] | None:
        series = self.values if ax else self.time_s
        return (float(series.min()), float(series.max())) if len(series) else None

    def viewRangeChanged(self) -> None:
        view = self.getViewBox()
        if isinstance(view, pg.ViewBox):
            self.prepareGeometryChange()
            self._frame, self._stale = view.viewRect(), True

    def viewTransformChanged(self) -> None:
        super().viewTransformChanged()
        self.viewRangeChanged()

    def boundingRect(self) -> QRectF:
        return self._frame

    def shape(self) -> QPainterPath:
        """Nothing, so that the mouse passes through."""
        return QPainterPath()

    def paint(self, painter: QPainter, *_: object) -> None:
        if len(self.values) < 2:
            return
        density = int(painter.device().devicePixelRatioF())
        if self._stale:
            self._thin(self.getViewBox().width() * density)
        painter.setPen(self.pen)
        if density == 1:
            painter.drawPolyline(self._polygon)
            return
        # Hairlines side by side, because one wide line is some twenty times slower.
        hairline, to_device = QPen(self.pen), painter.deviceTransform()
        hairline.setWidth(1)
        painter.setPen(hairline)
        for right, down in ((0, 0), (1, 0), (-1, 1)):
            painter.translate(right / to_device.m11(), down / to_device.m22())
            painter.drawPolyline(self._polygon)

    def _thin(self, pixels: float) -> None:
        frame = self._frame
        first, last = np.searchsorted(self.time_s, (frame.left(), frame.right())).tolist()
        shown = slice(max(first - 1, 0), last + 1)
        time, values = self.time_s[shown], self.values[shown]
        time, values = extremes_by_block(time, values, math.ceil(len(time) / max(pixels, 200)))
        if len(time) != len(self._points):
            self._polygon = pg.functions.create_qpolygonf(len(time))
            self._points = pg.functions.ndarray_from_qpolygonf(self._polygon)
        reach = _HEIGHTS_BEYOND * frame.height()
        self._points[:, 0] = time
        np.minimum(np.maximum(values, frame.top() - reach), frame.bottom() + reach, out=self._points[:, 1])
        self._stale = False


def extremes_by_block(time: FloatArray, values: FloatArray, block: int) -> tuple[FloatArray, FloatArray]:
    """The lowest and highest of each block of samples."""
    if block <= 2:
        return time, values
    starts, ends, places = _blocks(len(values), block)
    low, high = np.minimum.reduceat(values, starts), np.maximum.reduceat(values, starts)
    # Following each block's own direction keeps a smooth curve from turning into a saw.
    rising = values[starts] <= values[ends]
    extremes = np.empty(len(places))
    extremes[::2], extremes[1::2] = np.where(rising, low, high), np.where(rising, high, low)
    return time[places], extremes


@lru_cache(maxsize=8)
def _blocks(count: int, block: int) -> tuple[NDArray[np.intp], ...]:
    starts = np.arange(0, count, block)
    places = np.minimum(np.column_stack([starts, starts + block // 2]).ravel(), count - 1)
    return starts, np.minimum(starts + block, count) - 1, places
