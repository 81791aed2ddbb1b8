"""Acceleration, velocity and displacement of three components, with their overlays."""

import numpy as np
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout

from engine.motion.traces import QUANTITY_UNITS, Traces
from engine.processing.result import Result
from gui.models.session import Session
from gui.models.shared.wording import measure
from gui.views.records.overview import Overview
from gui.views.records.range_band import RangeBand
from gui.views.records.trace_handles import TraceHandles
from gui.views.theme import Role
from gui.views.widgets.fields import ChoiceBox
from gui.views.widgets.legend import Legend
from gui.views.widgets.result_view import ResultView
from gui.views.widgets.text import plain_label
from gui.views.widgets.time_plots import ROW_LABELS, TimePlots
from gui.views.widgets.trace_axes import AXES_LABELS, azimuth_of_axes, column_titles, turned

_OVERLAYS: dict[Role, tuple[str, str]] = {
    "raw": ("Raw", "With only the pre-event mean removed. Switch the others off to see all of its drift."),
    "corrected": ("Corrected", "After baseline correction: fling plus dynamic motion."),
    "dynamic": ("Dynamic", "The shaking that is left when the fling is removed."),
    "fling": ("Fling", "The permanent step."),
    "baseline": ("Baseline", "What the correction removed: raw minus corrected."),
}
_DRAWING_ORDER: tuple[Role, ...] = ("raw", "baseline", "dynamic", "corrected", "fling")
_DISPLACEMENT = 2


class TracesView(ResultView):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.legend = Legend(_OVERLAYS)
        self.axes = ChoiceBox(AXES_LABELS, "The directions that the two horizontal columns show")
        self.pane = TimePlots(ROW_LABELS, 3, self._readout)
        self.overview = Overview(self.current)
        grid = self.pane.grid
        self.curves = {role: [[plot.trace(role) for plot in row] for row in grid] for role in _DRAWING_ORDER}
        self.bands = [RangeBand(plot) for plot in grid[_DISPLACEMENT]]
        self.handles = TraceHandles(self.current, grid[0], grid[1])
        self._titles = [plain_label(bold=True) for _ in range(3)]
        self._corrected: Traces | None = None
        self._lay_out()
        self.legend.toggled.connect(self.refresh)
        self.axes.chosen.connect(self.refresh)

    def show_result(self, result: Result) -> None:
        dragging = self.current.dragging
        azimuth = azimuth_of_axes(result, self.axes.choice)
        raw, corrected, fling = (
            turned(each, azimuth) for each in (result.raw, result.corrected, result.fling)
        )
        motions: dict[Role, Traces] = {"raw": raw, "corrected": corrected, "fling": fling}
        motions |= {"dynamic": corrected - fling, "baseline": raw - corrected}
        self._corrected = corrected
        self.pane.frame(result, dragging=dragging)
        for role, rows in self.curves.items():
            for row, quantity in zip(rows, QUANTITY_UNITS, strict=True):
                for curve, values in zip(row, motions[role].of(quantity), strict=True):
                    curve.setVisible(self.legend.shows(role))
                    if self.legend.shows(role):
                        curve.show_samples(result.time_s, values)
        ranges = [span for _, span in result.offsets_along(azimuth)]
        for band, span in zip(self.bands, ranges, strict=True):
            band.show_range(result, span)
        self._scale(motions, np.array(ranges), dragging=dragging)
        for label, title in zip(self._titles, column_titles(result, self.axes.choice), strict=True):
            label.setText(title)
        self.handles.show_result(result)
        self.overview.show_result(result)

    def _scale(self, motions: dict[Role, Traces], ranges: np.ndarray, *, dragging: bool) -> None:
        """Raw drift can be a hundred times the motion, so it sets the scale only when shown alone."""
        shown = [role for role in motions if self.legend.shows(role)]
        roles = [role for role in shown if role not in ("raw", "baseline")] or shown
        for row, quantity in enumerate(QUANTITY_UNITS):
            series = [motions[role].of(quantity) for role in roles]
            self.pane.fit_row(row, [*series, ranges] if row == _DISPLACEMENT else series, dragging=dragging)

    def _readout(self, column: int, time_s: float) -> str:
        result = self.current.result
        if result is None or self._corrected is None:
            return ""
        sample = result.motion.index(time_s)
        values = "    ".join(
            f"{quantity[0]} = {measure(self._corrected.of(quantity)[column, sample], unit)}"
            for quantity, unit in QUANTITY_UNITS.items()
        )
        when = measure(result.time_s[sample], "s", 2)
        return f"{self._titles[column].text()}, corrected:    t = {when}    {values}"

    def _lay_out(self) -> None:
        controls = QHBoxLayout()
        controls.setContentsMargins(6, 3, 4, 0)
        controls.addWidget(self.legend)
        controls.addStretch()
        controls.addWidget(self.axes)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        layout.addLayout(controls)
        layout.addWidget(self.pane.headed(self._titles), 1)
        layout.addWidget(self.overview)
