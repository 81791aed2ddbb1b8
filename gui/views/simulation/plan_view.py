"""A scenario from above, with its offsets once they are known."""

import numpy as np
from PySide6.QtWidgets import QWidget

from engine.simulation.finite.mesh import Mesh, moment_magnitude
from engine.simulation.finite.scenario import Scenario
from engine.support.arrays import FloatArray
from gui.models.shared.wording import measure
from gui.views.widgets.layouts import column, row
from gui.views.widgets.legend import key
from gui.views.widgets.plan import FaultOutline, Markers, Names, plan_plot, show_lines
from gui.views.widgets.plots import PlotPane
from gui.views.widgets.text import plain_label, plain_tip
from gui.views.widgets.text_table import TextTable

_MOST_TABLE_ROWS = 8


class PlanView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.pane = PlotPane()
        self.plot = plan_plot(self.pane, "km")
        self._outline, self._names = FaultOutline(self.plot), Names(self.plot)
        self._asperities = self.plot.curve("fling", width=1.5)
        self._sites, self._start = (
            Markers(self.plot, "dynamic", size=11),
            Markers(self.plot, "unusable", "star", 17),
        )
        self.size_label, self.table = plain_label(bold=True), TextTable()
        legend = key(
            ("text", "Top edge"), ("muted", "Projection"), ("fling", "Asperity"), dashed=("Projection",)
        )
        column(
            row(legend, "★ Epicentre   ▲ Site", None, self.size_label),
            self.pane,
            self.table,
            grow=self.pane,
            on=self,
        )

    def show_scenario(self, scenario: Scenario) -> None:
        self._outline.show_fault(scenario.fault)
        outlines = [
            np.array(
                [
                    scenario.on_segment(
                        index, each.along_km + x * each.length_km, each.down_km + y * each.width_km
                    )[:2]
                    for x, y in ((0, 0), (1, 0), (1, 1), (0, 1), (0, 0))
                ]
            )
            for index, segment in enumerate(scenario.segments)
            for each in segment.asperities
        ]
        show_lines(self._asperities, outlines)
        names, (east, north) = [site.name for site in scenario.sites], scenario.sites_km.T
        self._sites.show_points(east, north, dict(enumerate(map(plain_tip, names))))
        self._names.show_names(scenario.sites_km, names)
        start = scenario.hypocentre_km
        self._start.show_points(start[:1], start[1:2], {0: f"Hypocentre, {measure(start[2], 'km')} deep"})
        moment = Mesh(scenario).moment_n_m
        self.size_label.setText(f"Mw {moment_magnitude(moment):.2f}" if moment else "Nothing slips")
        self.plot.enableAutoRange()
        self.table.hide()

    def show_offsets(self, scenario: Scenario, offsets_cm: FloatArray) -> None:
        rows = [
            [site.name, *map(measure, offset)]
            for site, offset in zip(scenario.sites, offsets_cm, strict=True)
        ]
        self.table.show_rows(
            ("Permanent offset", "East (cm)", "North (cm)", "Up (cm)"), rows, most=_MOST_TABLE_ROWS
        )
        self.table.show()
