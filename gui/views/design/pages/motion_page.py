"""The design motion along its fling, across it, and up. A fling that is set can be dragged."""

from functools import partial

from engine.design.design_motion import DesignMotion
from engine.design.fling_pulse import FlingPulse
from engine.design.structure_response import ResponseChoice, response_azimuth
from engine.export.structural.design_files import folder_titles, motion_files
from engine.motion.aligned import Span
from engine.motion.traces import QUANTITY_UNITS, Traces
from gui.models.design.designer import Designer
from gui.models.shared.display_units import display_units
from gui.views.design.pages.design_page import PLAIN_FORMATS, DesignPage
from gui.views.plotting.handles import DragLine, DragSpan
from gui.views.plotting.legend import Legend
from gui.views.plotting.time_plots import ROW_LABELS, TimePlots
from gui.views.theme import Role
from gui.views.widgets.buttons import button
from gui.views.widgets.text import plain_label

_CURVES: dict[Role, tuple[str, str]] = {
    "dynamic": ("Shaking", "The record's, scaled, with no offset."),
    "corrected": ("Design motion", "The shaking plus the fling."),
    "fling": ("Fling", "It is never scaled."),
}
_NOTHING = 1e-6
_HINTS = {
    True: "Drag the band to move the fling, its edges to change the duration, and the lines to size it.",
    False: "Choose Set, on the left, to give the fling a size and a time and to drag it here.",
}


class MotionPage(DesignPage):
    def __init__(self, designer: Designer) -> None:
        super().__init__(designer)
        self._traces: dict[Role, Traces] = {}
        self._framed: object = None
        self.legend = Legend(_CURVES)
        self.plots = TimePlots(ROW_LABELS, 3, self._readout)
        self.plots.column_shares, self.plots.row_shares = (2, 1, 1), (1, 1, 1.6)
        self.titles = [plain_label(bold=True) for _ in range(3)]
        self.curves = {role: [plot.trace(role) for plot in self.plots.plots] for role in _CURVES}
        along, _, up = self.plots.grid[-1]
        self.span = DragSpan(along, "When the fling starts and ends")
        self.size_line = DragLine(along, "Size", "The horizontal offset", vertical=False, label_at=0.9)
        self.up_line = DragLine(up, "Up", "The vertical offset", vertical=False, label_at=0.85)
        self.span.dragged.connect(self._drag_times)
        self.span.dropped.connect(partial(designer.end_drag, "Move the fling"))
        for line, name in ((self.size_line, "size_cm"), (self.up_line, "up_cm")):
            line.dragged.connect(lambda value, name=name: designer.drag({f"pulse.{name}": round(value, 1)}))
            line.dropped.connect(partial(designer.end_drag, "Size the fling"))
        self.send = button(
            "Send to Records", "As a synthetic record, for its spectra and measures", self._send
        )
        self.export = self.export_button(PLAIN_FORMATS, "East, north and up", self._export_as)
        self.finding.setFont(self.font())
        self.lay_out([self.legend, None, self.send, self.export], self.plots.headed(self.titles))
        self.legend.toggled.connect(self.refresh)

    def draw(self) -> None:
        motion = self.present_motion()
        if motion is None or not self.is_news(
            (motion, self.designer.dragging, *map(self.legend.shows, _CURVES))
        ):
            return
        pulse = motion.choice if isinstance(motion.choice, FlingPulse) else None
        azimuth_deg = pulse.azimuth_deg if pulse else response_azimuth(motion, ResponseChoice()) or 0.0
        parts = zip(_CURVES, (motion.shaking, motion.total, motion.fling), strict=True)
        self._traces = {role: traces.rotated(azimuth_deg) for role, traces in parts}
        shown = [role for role in _CURVES if self.legend.shows(role)]
        if not motion.fling_cm_s2.any() and "corrected" in shown:
            shown = ["corrected"]
        for role, curves in self.curves.items():
            rows = (row for quantity in QUANTITY_UNITS for row in self._traces[role].of(quantity))
            for curve, values in zip(curves, rows, strict=True):
                if role in shown and (role != "fling" or abs(values).max() > _NOTHING):
                    curve.show_samples(motion.time_s, values)
                else:
                    curve.show_nothing()
        dragging = self.designer.dragging
        for row, quantity in enumerate(QUANTITY_UNITS):
            # The room above a fling that is set is for dragging it larger.
            room = [1.2 * self._traces["fling"].displacement[:, -1]] if pulse and row == 2 else []
            self.plots.fit_row(
                row, [*(self._traces[role].of(quantity) for role in shown), *room], dragging=dragging
            )
        whole_s = (motion.start_s, float(motion.time_s[-1]))
        if not dragging:
            self._frame(motion, whole_s)
        names = (f"Along {round(azimuth_deg) % 360}°", f"Across, {round(azimuth_deg + 90) % 360}°", "Up")
        for title, name in zip(self.titles, names, strict=True):
            title.setText(name)
        self._show_handles(pulse, whole_s)
        self.conclude(_HINTS[pulse is not None])
        self._allow(True)

    def clear(self) -> None:
        self._traces = {}
        for curves in self.curves.values():
            for curve in curves:
                curve.show_nothing()
        self._show_handles(None, (0, 1))
        self._allow(False)

    def _frame(self, motion: DesignMotion, whole_s: Span) -> None:
        """It opens on the strong shaking and the fling, and then leaves the zoom alone."""
        self.plots.frame_times(motion.parts, whole_s, motion.dt_s)
        pulse = motion.choice if isinstance(motion.choice, FlingPulse) else motion.parts.like_own
        low_s, high_s = self.plots.plots[0].viewRange()[0]
        if self._framed is not motion.parts or pulse.end_s < low_s or pulse.start_s > high_s:
            self._framed, (first_s, last_s) = motion.parts, motion.parts.strong_s
            first_s, last_s = min(first_s, pulse.start_s), max(last_s, pulse.end_s)
            room_s = max(last_s - first_s, 10.0)
            self.plots.show_times((max(first_s - room_s / 2, whole_s[0]), min(last_s + room_s, whole_s[1])))

    def _allow(self, ready: bool) -> None:
        self.send.setEnabled(ready)
        self.export.setEnabled(ready)

    def _show_handles(self, pulse: FlingPulse | None, whole_s: Span) -> None:
        for handle in (self.span, self.size_line, self.up_line):
            handle.setVisible(pulse is not None)
        if pulse is not None:
            self.span.show_span((pulse.start_s, pulse.end_s), whole_s)
            self.size_line.show_value(pulse.size_cm)
            self.up_line.show_value(pulse.up_cm)

    def _drag_times(self, span_s: Span) -> None:
        start_s, end_s = span_s
        self.designer.drag(
            {"pulse.start_s": round(start_s, 2), "pulse.duration_s": round(end_s - start_s, 2)}
        )

    def _readout(self, column: int, time_s: float) -> str:
        motion = self.designer.motion
        if motion is None or not self._traces:
            return ""
        at = int(abs(motion.time_s - time_s).argmin())
        values = (
            display_units().for_symbol(unit).text(float(self._traces["corrected"].of(quantity)[column, at]))
            for quantity, unit in QUANTITY_UNITS.items()
        )
        return "t = {:.2f} s    a = {}    v = {}    d = {}".format(motion.time_s[at], *values)

    def _send(self) -> None:
        if self.designer.motion is not None:
            self.session.add_synthetic(self.designer.motion.record())

    def _export_as(self, name: str) -> None:
        motion: DesignMotion | None = self.designer.motion
        if motion is not None:
            self.export_to(folder_titles([motion])[0], lambda folder: motion_files(motion, folder, [name]))
