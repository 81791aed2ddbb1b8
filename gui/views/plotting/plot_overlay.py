"""Marks that lie over a plot in its pixels. Qt paints them without running Python, so drags are quick."""

import pyqtgraph as pg
from PySide6.QtCore import QObject, QPointF, Qt
from PySide6.QtGui import QPen
from PySide6.QtWidgets import QGraphicsRectItem

NO_PEN = QPen(Qt.PenStyle.NoPen)
_FAR_PX = 1e5


class Overlay(QObject):
    """A subclass hangs its items on `root`, and says in `place` where they belong."""

    def __init__(self, view: pg.ViewBox, z: float) -> None:
        super().__init__(view)
        self.view = view
        self.root = QGraphicsRectItem(view)
        self.root.setFlag(QGraphicsRectItem.GraphicsItemFlag.ItemHasNoContents)
        self.root.setZValue(z)
        view.sigRangeChanged.connect(self._follow_view)
        view.sigResized.connect(self._follow_view)

    def place(self) -> None:
        raise NotImplementedError

    def isVisible(self) -> bool:
        return self.root.isVisible()

    def setVisible(self, visible: bool) -> None:
        self.root.setVisible(visible)

    def x_pixel(self, x: float) -> float:
        low, high = self.view.state["viewRange"][0]
        return _whole((x - low) / (high - low) * self.view.width())

    def y_pixel(self, y: float) -> float:
        low, high = self.view.state["viewRange"][1]
        return _whole((high - y) / (high - low) * self.view.height())

    def data_shift(self, pixels: QPointF) -> QPointF:
        (left, right), (low, high) = self.view.state["viewRange"]
        return QPointF(
            pixels.x() * (right - left) / self.view.width(), -pixels.y() * (high - low) / self.view.height()
        )

    def _follow_view(self, *_: object) -> None:
        self.place()


def _whole(pixels: float) -> float:
    return float(round(min(max(pixels, -_FAR_PX), _FAR_PX)))
