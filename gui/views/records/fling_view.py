"""The tanh editor: the step on the displacement curve, its velocity, and what it leaves."""

from functools import partial

import numpy as np
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QVBoxLayout

from engine.motion.traces import Traces
from engine.processing.fling.tanh_fit import StepFit
from engine.processing.result import Result
from gui.models.records.edited_step import LABELS, EditedStep
from gui.models.session import Session
from gui.models.shared.wording import measure
from gui.views.records.range_band import RangeBand
from gui.views.theme import Role
from gui.views.widgets.fields import ChoiceBox
from gui.views.widgets.handles import DragLine, DragPoint, DragSpan
from gui.views.widgets.legend import Legend
from gui.views.widgets.result_view import ResultView
from gui.views.widgets.text import plain_label
from gui.views.widgets.time_plots import TimePlots

_CURVES: dict[Role, tuple[str, str]] = {
    "corrected": ("Corrected", "The motion that the step is fitted to."),
    "fling": ("Tanh step", "d = D/2 (1 + tanh((t − tc)/w))"),
    "dynamic": ("Residual", "Corrected minus the step: the dynamic motion."),
}
_COMPARED: tuple[Role, ...] = ("corrected", "fling")
_NARROWEST_DRAG_S = 0.05


class FlingView(ResultView):
    def __init__(self, session: Session, edited: EditedStep) -> None:
        super().__init__(session)
        self._edited = edited
        self._shown: dict[Role, Traces] = {}
        self.component = ChoiceBox(LABELS, "The step to edit")
        self.legend = Legend(_CURVES)
        self.misfit = plain_label(bold=True)
        self.fit_anyway = QPushButton("Fit a step anyway")
        self.fit_anyway.setToolTip("Overrule the test of significance for this component")
        self.pane = TimePlots(("Displacement (cm)", "Residual (cm)", "Velocity (cm/s)"), 1, self._readout)
        self.plot, residual, velocity = self.pane.plots
        self.pane.row_shares = [5, 2, 2]
        self._displacement = {role: self.plot.trace(role) for role in _COMPARED}
        self._velocity = {role: velocity.trace(role) for role in _COMPARED}
        self._residual = residual.trace("dynamic")
        self._band = RangeBand(self.plot)
        locks = "Dragging locks it, and the rest is refitted."
        self.amplitude = DragLine(
            self.plot, "amplitude", f"Amplitude D. {locks}", vertical=False, label_at=0.12
        )
        self.center = DragPoint(self.plot, "centre", f"Centre tc. {locks}")
        self.width_handle = DragPoint(self.plot, "width", f"Width w. {locks}", symbol="s")
        self.fit_window = DragSpan(self.plot, "Fit window", slides=False, role="accent")
        self._lay_out()
        self._connect()

    def show_result(self, result: Result) -> None:
        dragging, row = self.current.dragging, self._edited.row
        self.component.show_choice(self._edited.vertical)
        corrected, fling = result.corrected.rotated(result.axis_deg), result.fling.rotated(result.axis_deg)
        self._shown = {"corrected": corrected, "fling": fling, "dynamic": corrected - fling}
        self.pane.frame(result, dragging=dragging)
        for role in self._displacement:
            self._displacement[role].show_samples(result.time_s, self._shown[role].displacement[row])
            self._velocity[role].show_samples(result.time_s, self._shown[role].velocity[row])
            self._displacement[role].setVisible(self.legend.shows(role))
            self._velocity[role].setVisible(self.legend.shows(role))
        self._residual.show_samples(result.time_s, self._shown["dynamic"].displacement[row])
        self._residual.setVisible(self.legend.shows("dynamic"))
        range_cm = result.offsets_along(result.axis_deg)[row][1]
        self._band.show_range(result, range_cm)
        self.pane.fit_row(
            0, [corrected.displacement[row], fling.displacement[row], np.array(range_cm)], dragging=dragging
        )
        self.pane.fit_row(1, [self._shown["dynamic"].displacement[row]], dragging=dragging)
        self.pane.fit_row(2, [corrected.velocity[row], fling.velocity[row]], dragging=dragging)
        self._show_outcome(result)

    def _show_outcome(self, result: Result) -> None:
        outcome = self._edited.outcome(result)
        fit = None if outcome is None else outcome.fit
        for handle in (self.amplitude, self.center, self.width_handle, self.fit_window):
            handle.setVisible(fit is not None)
        frame = result.motion.frame
        self.fit_anyway.setVisible(
            fit is None and bool(frame.vertical if self._edited.vertical else frame.horizontals)
        )
        if fit is not None:
            self._show_fit(result, fit)
        elif outcome is None:
            self.misfit.setText("The fling model in step 4 is not tanh.")
        else:
            self.misfit.setText(f"No step is fitted: {outcome.why_none}.")

    def _show_fit(self, result: Result, fit: StepFit) -> None:
        step = fit.step
        self.amplitude.show_value(step.amplitude_cm)
        times = np.array([step.center_s, step.center_s + step.width_s])
        for handle, time_s, height in zip(
            (self.center, self.width_handle), times, step.displacement(times), strict=True
        ):
            handle.show_at(time_s, height)
        self.fit_window.show_span(fit.window_s, (result.motion.start_s, result.motion.end_s))
        self.misfit.setText(
            f"RMS misfit {measure(fit.misfit_cm, 'cm')}     "
            f"10–90 % rise time {measure(step.rise_time_s, 's', 2)}"
        )

    def _drag(self, **fields: object) -> None:
        self.current.drag(self._edited.changes(**fields))

    def _drag_width(self, time_s: float) -> None:
        self._drag(width_s=max(time_s - self.center.pos().x(), _NARROWEST_DRAG_S))

    def _readout(self, _column: int, time_s: float) -> str:
        result = self.current.result
        if result is None or not self._shown:
            return ""
        sample = result.motion.index(time_s)
        values = "    ".join(
            f"{_CURVES[role][0].lower()} {measure(traces.displacement[self._edited.row, sample], 'cm')}"
            for role, traces in self._shown.items()
        )
        return f"t = {measure(result.time_s[sample], 's', 2)}    {values}"

    def _connect(self) -> None:
        self.component.chosen.connect(self._edited.choose)
        self._edited.changed.connect(self.refresh)
        self.legend.toggled.connect(self.refresh)
        self.fit_anyway.clicked.connect(
            lambda: self.current.edit("Fit a step", {"fling": "tanh", **self._edited.changes(present=True)})
        )
        self.amplitude.dragged.connect(lambda value: self._drag(amplitude_cm=value))
        self.center.dragged.connect(lambda time_s, _: self._drag(center_s=time_s))
        self.width_handle.dragged.connect(lambda time_s, _: self._drag_width(time_s))
        self.fit_window.dragged.connect(lambda span_s: self._drag(window_s=span_s))
        for handle, text in (
            (self.amplitude, "Set the fling amplitude"),
            (self.center, "Set the fling centre"),
            (self.width_handle, "Set the fling width"),
            (self.fit_window, "Move the fit window"),
        ):
            handle.dropped.connect(partial(self.current.end_drag, text))

    def _lay_out(self) -> None:
        controls = QHBoxLayout()
        controls.setContentsMargins(6, 3, 4, 0)
        controls.addWidget(self.legend)
        controls.addStretch()
        controls.addWidget(self.fit_anyway)
        controls.addWidget(self.component)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        layout.addLayout(controls)
        layout.addWidget(self.pane.headed([self.misfit]), 1)
