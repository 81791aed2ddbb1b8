"""The 90 % range of an offset, as a band behind the end of a displacement curve."""

from PySide6.QtCore import QRectF
from PySide6.QtWidgets import QGraphicsRectItem

from engine.motion.aligned import Span
from engine.processing.result import Result
from gui.models.shared.display_units import display_units
from gui.views.plotting.plot_overlay import NO_PEN
from gui.views.plotting.plots import Plot
from gui.views.theme import FINDING_ROLES, Role, styled, theme


class RangeBand(QGraphicsRectItem):
    """It has the colour of the finding."""

    figure_name = "90 % range"

    def __init__(self, plot: Plot) -> None:
        super().__init__()
        self._role: Role = "fling"
        self.setPen(NO_PEN)
        self.setZValue(-15)
        plot.addItem(self, ignoreBounds=True)
        styled(plot, lambda _: self._restyle())

    def show_range(self, result: Result, range_cm: Span) -> None:
        unit, end_s = display_units().displacement, result.motion.end_s
        start_s = min(result.windows.shaking_s[1], end_s - (end_s - result.motion.start_s) / 4)
        low, high = range_cm
        self.setRect(QRectF(start_s, low, end_s - start_s, high - low))
        self.setToolTip(f"90 % range of the permanent offset: {unit.span(range_cm)}")
        self.setVisible(not result.bounds.blind or bool(result.bounds.given.any()))
        if (role := FINDING_ROLES[result.quality.finding or "unresolved"]) != self._role:
            self._role = role
            self._restyle()

    def _restyle(self) -> None:
        self.setBrush(theme().colors.of(self._role, 0.18))
