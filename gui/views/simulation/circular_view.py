"""The circular fault with live sliders: Hisada and Tanaka's Figures 2 and 3."""

import math
from functools import partial

import numpy as np
from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QGridLayout, QSlider, QWidget

from engine.simulation.circular import CircularFault, Term
from engine.simulation.range_checks import SimulationError
from gui.models.session import Session
from gui.models.shared.display_units import display_units, on_units_change
from gui.views.plotting.legend import key, line_icon
from gui.views.plotting.plan import Markers
from gui.views.plotting.plots import AXIS_WIDTH, PlotPane
from gui.views.theme import Colors, Role, styled
from gui.views.widgets.buttons import button, switch
from gui.views.widgets.fields import NumberBox, Parameter
from gui.views.widgets.layouts import Part, column, held, row
from gui.views.widgets.text import plain_label, problem_label

_PARAMETERS = {
    "z_m": Parameter("Distance z", "m", 1, 100_000, "From the fault, along its axis", 0, 10),
    "radius_m": Parameter("Radius R", "m", 10, 50_000, "Of the fault", 0, 100),
    "slip_m": Parameter("Slip D", "m", 0.01, 30, "Of one face against the other"),
    "rise_time_s": Parameter("Rise time", "s", 0.05, 20, "Of the triangular slip velocity"),
    "vp_m_s": Parameter("P speed", "m/s", 500, 9000, "α", 0, 100),
    "vs_m_s": Parameter("S speed", "m/s", 200, 5000, "β", 0, 100),
}
_TERMS: dict[Term, tuple[str, Role | int, str]] = {
    "full": ("Full wave", "corrected", "Static plus dynamic, or near plus intermediate plus far"),
    "static": ("Static term", "fling", "The fling"),
    "dynamic": ("Dynamic term", "dynamic", "The full wave minus the static term"),
    "near": ("Near field", 2, "It overshoots the fling near the fault"),
    "intermediate": ("Intermediate", 3, "It makes up the near field's excess"),
    "far": ("Far field", 4, "It leaves no offset"),
    "point": ("Point source", 6, "Of the same moment; it has no bound near the fault"),
}
_PAPER_DISTANCES_M = (10, 100, 1000, 10_000)
_SLIDER_STEPS = 400
_RATIOS = np.geomspace(0.01, 10, 120)
_FLUSH = (0, 0, 0, 0)


class LogSlider(QWidget):
    def __init__(self, parameter: Parameter, value: float) -> None:
        super().__init__()
        self._low, self._span = parameter.low, math.log(parameter.high / parameter.low)
        self.box, self.slider = NumberBox(parameter, value), QSlider(Qt.Orientation.Horizontal)
        self.slider.setRange(0, _SLIDER_STEPS)
        self.slider.setToolTip(parameter.tip)
        self.box.setMinimumWidth(110)
        column(row(parameter.label, None, self.box, margins=_FLUSH), self.slider, on=self)
        self.slider.valueChanged.connect(
            lambda step: self.box.setValue(
                float(f"{self._low * math.exp(self._span * step / _SLIDER_STEPS):.3g}")
            )
        )
        self.box.edited.connect(self._follow_box)
        self._follow_box(value)

    def _follow_box(self, value: float) -> None:
        with QSignalBlocker(self.slider):
            if not self.slider.isSliderDown():
                self.slider.setValue(round(_SLIDER_STEPS * math.log(value / self._low) / self._span))


class CircularView(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._kept = session.remembered("circular fault", dict[str, float], dict[str, float]())
        self.sliders = {
            name: LogSlider(each, getattr(CircularFault(), name, 100.0)) for name, each in _PARAMETERS.items()
        }
        self.shows = {
            term: switch(name, tip, on=term != "point", action=self._draw)
            for term, (name, _, tip) in _TERMS.items()
        }
        self.numbers, self.problem = plain_label(bold=True), problem_label()
        self.pane = PlotPane()
        self._decay = self.pane.add_plot(rows=2, left="Static offset, U / 0.5 D", bottom="Distance, z / R")
        self._decay.use_log_axes(x=True, y=True)
        self._decay.setRange(xRange=(-2, 1), yRange=(-3, 2))
        self._disc, self._point = (
            self._decay.curve("fling", name="Static term", width=2),
            self._decay.curve(6, name="Point source", width=2),
        )
        self._here = Markers(self._decay, "fling", "o", 11)
        self._waves = [
            self.pane.add_plot(0, 1, left="Velocity (cm/s)"),
            self.pane.add_plot(1, 1, left="Displacement (cm)", bottom="Time (s)"),
        ]
        for place in (0, 1):
            self.pane.ci.layout.setColumnPreferredWidth(place, 400 + 200 * place)
        self._waves[0].setXLink(self._waves[1])
        for plot in self._waves:
            plot.getAxis("left").setWidth(AXIS_WIDTH + 16)
        self.curves = {
            term: [
                plot.curve(role, name=name, width=2 if term in ("full", "static") else 1)
                for plot in self._waves
            ]
            for term, (name, role, _) in _TERMS.items()
        }
        self._lay_out()
        for slider in self.sliders.values():
            slider.box.edited.connect(self._draw)
        styled(self, self._restyle)
        session.study_replaced.connect(self._restore)
        on_units_change(self, self._draw)
        self._restore()
        self._draw()

    def show_fault(self, fault: CircularFault, z_m: float) -> None:
        for name, slider in self.sliders.items():
            slider.box.setValue(getattr(fault, name, z_m))

    def _restore(self) -> None:
        kept = self._kept.value
        for name, slider in self.sliders.items():
            slider.box.setValue(kept.get(name, getattr(CircularFault(), name, 100.0)))

    def _restyle(self, colors: Colors) -> None:
        for term, box in self.shows.items():
            box.setIcon(line_icon(colors, _TERMS[term][1]))

    def _lay_out(self) -> None:
        presets = [
            button(
                f"{z_m:,}",
                "One of the paper's distances, in m",
                partial(self.show_fault, CircularFault(), z_m),
            )
            for z_m in _PAPER_DISTANCES_M
        ]
        for each in presets:
            each.setMinimumWidth(40)
        parts: tuple[Part, ...] = (
            *self.sliders.values(),
            "The paper's example, at z (m):",
            row(*presets, margins=_FLUSH),
        )
        terms = QGridLayout()
        for place, box in enumerate(self.shows.values()):
            terms.addWidget(box, place % 4, place // 4)
        controls = held(column(*parts, terms, self.numbers, self.problem, None, margin=10))
        controls.setFixedWidth(290)
        legend = key(("fling", "Circular fault"), (6, "Point source"))
        plots = held(column(row("Static offset of", legend, None), self.pane, grow=self.pane))
        self.setLayout(row(controls, plots, grow=plots, margins=_FLUSH))

    def _draw(self) -> None:
        values = {name: slider.box.value() for name, slider in self.sliders.items()}
        self._kept.set(dict(values))
        z_m = values.pop("z_m")
        try:
            fault = CircularFault(**values)
        except SimulationError as error:
            self.problem.setText(f"No such rock: {error}.")
            self.numbers.clear()
            self.pane.hide()
            return
        self.problem.clear()
        self.pane.show()
        half, time_s = fault.slip_m / 2, fault.times(z_m, 24)
        for curve, static in ((self._disc, fault.static_m), (self._point, fault.point_static_m)):
            curve.setData(_RATIOS, [static(ratio * fault.radius_m) / half for ratio in _RATIOS])
        here = np.log10([[z_m / fault.radius_m], [max(fault.static_m(z_m) / half, 1e-12)]])
        self._here.show_points(here[0], here[1], {0: "The distance chosen"})
        both = (fault.terms(z_m, time_s, 1), fault.terms(z_m, time_s))
        for term, curves in self.curves.items():
            for curve, terms in zip(curves, both, strict=True):
                curve.setData(*((time_s, 100 * terms[term]) if self.shows[term].isChecked() else ([], [])))
        names = ("Static offset", "Peak displacement", "Peak velocity")
        sizes = zip(names, (fault.static_m(z_m), *fault.peaks(z_m)), ("cm", "cm", "cm/s"), strict=True)
        self.numbers.setText(
            "\n".join(
                f"{name} {display_units().for_symbol(unit).text(100 * size)}" for name, size, unit in sizes
            )
        )
