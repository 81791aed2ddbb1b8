"""The fault and its sites, from above and in section."""

from collections.abc import Callable

import numpy as np
from PySide6.QtWidgets import QWidget

from engine.site_effects.cross_section import cross_section
from engine.site_effects.hanging_wall import Survey
from gui.views.site_effects.site_markers import SiteMarkers, side_key
from gui.views.widgets.layouts import column, row
from gui.views.widgets.legend import key
from gui.views.widgets.plan import FaultOutline, Names, plan_plot, show_lines
from gui.views.widgets.plots import PlotPane


class GeometryView(QWidget):
    def __init__(self, pick: Callable[[int], None]) -> None:
        super().__init__()
        self.pane = PlotPane()
        self.map = plan_plot(self.pane, "km")
        self.section = self.pane.add_plot(1, left="Depth (km)", bottom="Across strike, Rx (km)")
        self.section.invertY(True)
        self.section.setAspectLocked(True)
        self.section.rule(role="muted")
        self.section.setMaximumHeight(170)
        self._outline, self._names = FaultOutline(self.map), Names(self.map)
        self._planes = self.section.curve("text", width=2)
        self.on_map, self._in_section = SiteMarkers(self.map, pick), SiteMarkers(self.section, pick)
        self._framed: object = None
        legend = key(("text", "Top edge"), ("muted", "Surface projection"), dashed=("Surface projection",))
        column(row(side_key(), None, legend), self.pane, grow=self.pane, on=self)

    def show_survey(self, placed: Survey) -> None:
        self._outline.show_fault(placed.fault)
        self.on_map.show_sites(placed, placed.east_km, placed.north_km)
        points = np.column_stack([placed.east_km, placed.north_km])
        self._names.show_names(points, [site.station for site in placed.sites.sites])
        cut, rx = cross_section(placed), placed.distances.rx_km
        show_lines(self._planes, list(cut.segments_km))
        self._in_section.show_sites(placed, rx, np.zeros(len(rx)), cut.sites)
        if self._framed != (placed.fault, len(rx)):
            self._framed = (placed.fault, len(rx))
            self.map.enableAutoRange()
            self.section.autoRange(padding=0.15, items=[self._planes])
