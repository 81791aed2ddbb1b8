"""Things to drag on a plot. They signal only what the user did: `dragged`, then `dropped`."""

import pyqtgraph as pg
from PySide6.QtCore import Qt, Signal

from engine.motion.aligned import Span
from gui.views.theme import Colors, Role, styled
from gui.views.widgets.plots import Plot, pen

_GRIP_WIDTH = 4
"""The width of a line under the mouse, which is also the width it can be caught by."""


class DragLine(pg.InfiniteLine):
    dragged = Signal(float)
    dropped = Signal()

    def __init__(
        self,
        plot: Plot,
        label: str,
        tip: str,
        *,
        vertical: bool = True,
        role: Role = "handle",
        label_at: float = 0.92,
    ) -> None:
        super().__init__(
            angle=90 if vertical else 0, movable=True, label=label, labelOpts={"position": label_at}
        )
        self._role = role
        self.setToolTip(tip)
        self.setCursor(Qt.CursorShape.SizeHorCursor if vertical else Qt.CursorShape.SizeVerCursor)
        self.setZValue(20)
        self.sigDragged.connect(lambda: self.dragged.emit(self.value()))
        self.sigPositionChangeFinished.connect(lambda: self.dropped.emit())
        plot.addItem(self, ignoreBounds=True)
        styled(self, self._restyle)

    def show_value(self, value: float, bounds: Span | None = None) -> None:
        if not self.moving:
            self.setBounds(bounds or (None, None))
            self.setValue(value)

    def _restyle(self, colors: Colors) -> None:
        self.setPen(pen(colors, self._role))
        self.setHoverPen(pen(colors, self._role, width=_GRIP_WIDTH))
        self.label.setColor(colors.of(self._role))


class DragSpan(pg.LinearRegionItem):
    dragged = Signal(tuple)
    dropped = Signal()

    def __init__(self, plot: Plot, tip: str, *, slides: bool = True, role: Role = "handle") -> None:
        """A span that fills the plot should not slide, or it would swallow panning."""
        super().__init__(swapMode="block")
        self._role, self._showing = role, False
        self.movable = slides
        self.setZValue(-10)
        for item in (self, *self.lines) if slides else self.lines:
            item.setToolTip(tip)
        for line in self.lines:
            line.setCursor(Qt.CursorShape.SizeHorCursor)
        self.sigRegionChanged.connect(self._report_move)
        self.sigRegionChangeFinished.connect(self._report_end)
        plot.addItem(self, ignoreBounds=True)
        styled(self, self._restyle)

    def show_span(self, span: Span, bounds: Span) -> None:
        if self.moving or any(line.moving for line in self.lines):
            return
        if (span, bounds) == (self.getRegion(), tuple(self.lines[0].bounds())):
            return
        self._showing = True
        self.swapMode = "sort"
        self.setBounds(bounds)
        self.setRegion(span)
        self.swapMode = "block"
        self._showing = False

    def _report_move(self) -> None:
        if not self._showing:
            self.dragged.emit(tuple(float(edge) for edge in self.getRegion()))

    def _report_end(self) -> None:
        if not self._showing:
            self.dropped.emit()

    def _restyle(self, colors: Colors) -> None:
        self.setBrush(colors.of(self._role, 0.12 if self.movable else 0.05))
        self.setHoverBrush(colors.of(self._role, 0.22))
        for line in self.lines:
            line.setPen(pen(colors, self._role))
            line.setHoverPen(pen(colors, self._role, width=_GRIP_WIDTH))


class DragPoint(pg.TargetItem):
    dragged = Signal(float, float)
    dropped = Signal()

    def __init__(self, plot: Plot, label: str, tip: str, *, symbol: str = "o", role: Role = "handle") -> None:
        super().__init__(size=13, symbol=symbol)
        self._role = role
        self.setLabel(label, {"offset": (9, -14)})
        self.setToolTip(tip)
        self.setCursor(Qt.CursorShape.OpenHandCursor)
        self.setZValue(30)
        self.sigPositionChanged.connect(self._report_move)
        self.sigPositionChangeFinished.connect(lambda: self.dropped.emit())
        plot.addItem(self, ignoreBounds=True)
        styled(self, self._restyle)

    def show_at(self, x: float, y: float) -> None:
        if not self.moving:
            self.setPos(x, y)

    def _report_move(self) -> None:
        if self.moving:
            self.dragged.emit(self.pos().x(), self.pos().y())

    def _restyle(self, colors: Colors) -> None:
        self.setPen(pen(colors, self._role, width=2))
        self.setHoverPen(pen(colors, self._role, width=2))
        self.setBrush(colors.of("background"))
        self.setHoverBrush(colors.of(self._role))
        self.label().setColor(colors.of(self._role))
