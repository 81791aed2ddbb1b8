"""The 90 % range of an offset, as a band behind the end of a displacement curve."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPen
from PySide6.QtWidgets import QGraphicsRectItem

from engine.motion.aligned import Span
from engine.processing.result import Result
from gui.models.shared.wording import span_text
from gui.views.theme import styled
from gui.views.widgets.plots import Plot


class RangeBand(QGraphicsRectItem):
    def __init__(self, plot: Plot) -> None:
        super().__init__()
        self.setPen(QPen(Qt.PenStyle.NoPen))
        self.setZValue(-15)
        plot.addItem(self, ignoreBounds=True)
        styled(plot, lambda colors: self.setBrush(colors.of("fling", 0.22)))

    def show_range(self, result: Result, range_cm: Span) -> None:
        end_s = result.motion.end_s
        start_s = min(result.windows.shaking_s[1], end_s - (end_s - result.motion.start_s) / 4)
        self.setRect(QRectF(start_s, range_cm[0], end_s - start_s, range_cm[1] - range_cm[0]))
        self.setToolTip(f"90 % range of the permanent offset: {span_text(range_cm, 'cm')}")
