"""Stations and their offsets on a map that needs no network."""

import numpy as np
from PySide6.QtCore import QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QStackedLayout, QWidget

from engine.study.station_map import StationMap, station_map
from engine.support.arrays import FloatArray
from gui.models.browser.browsing import Browsing
from gui.models.shared.wording import counted, measure
from gui.views.widgets.layouts import column, held, row
from gui.views.widgets.legend import key
from gui.views.widgets.message import MessagePane
from gui.views.widgets.plan import FaultOutline, Markers, Names, arrow, plan_plot, show_lines
from gui.views.widgets.plots import PlotPane
from gui.views.widgets.text import plain_label, plain_tip

_REDRAW_AFTER_MS = 200


class MapView(QWidget):
    def __init__(self, browsing: Browsing) -> None:
        super().__init__()
        self._listed, self._session = browsing.listed, browsing.session
        self.map: StationMap | None = None
        self.pane = PlotPane()
        self.plot = plan_plot(self.pane, "km")
        self._fault = FaultOutline(self.plot)
        self._references = self.plot.curve("dynamic", width=2)
        self._offsets = self.plot.curve("fling", width=2)
        self._scale = self.plot.curve("text", width=2)
        self.stations = Markers(self.plot, "muted")
        self._shown = Markers(self.plot, "accent", size=15)
        self._names, self._scale_name = Names(self.plot), Names(self.plot)
        self._caption = plain_label(muted=True)
        legend = key(("fling", "Horizontal offset"), ("dynamic", "Reference"))
        self._pages = QStackedLayout(self)
        self._pages.addWidget(
            MessagePane(
                "No station has coordinates",
                "Type them under Edit, Record details, or read a table under Edit, Station coordinates.",
            )
        )
        self._pages.addWidget(held(column(row(legend, None, self._caption), self.pane, grow=self.pane)))
        self._soon = QTimer(self, singleShot=True, interval=_REDRAW_AFTER_MS)
        self._soon.timeout.connect(self._draw)
        for signal in (self._listed.layoutChanged, self._listed.modelReset, self._session.records.changed):
            signal.connect(lambda *_: self._soon.isActive() or self._soon.start())
        self._session.current.selected.connect(self._draw)
        self.stations.picked.connect(self._pick)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._draw()

    def _pick(self, index: int) -> None:
        if self.map is not None:
            self._session.show_record(self.map.entries[index].id)

    def _draw(self) -> None:
        if not self.isVisible():
            return
        entries, fault = self._listed.entries(), self._session.fault
        found = self.map = station_map(entries, fault, self._session.references)
        self._pages.setCurrentIndex(found is not None)
        if found is None:
            return
        self._fault.show_fault(fault if fault and fault.origin_deg else None)
        show_lines(self._offsets, _arrows(found, found.offset_cm))
        show_lines(self._references, _arrows(found, found.reference_cm))
        length = found.scale_cm * found.km_per_cm
        corner = found.position_km.min(axis=0) - 1.2 * length
        show_lines(self._scale, [arrow(corner, np.array([length, 0.0]))])
        self._scale_name.show_names(corner[None], [f"{found.scale_cm:g} cm"])
        tips = {
            index: plain_tip(
                entry.title, measure(float(size), "cm") if np.isfinite(size) else "No offset drawn"
            )
            for index, (entry, size) in enumerate(
                zip(found.entries, np.hypot(*found.offset_cm.T), strict=True)
            )
        }
        east, north = found.position_km.T
        self.stations.show_points(east, north, tips)
        shown = [index for index, entry in enumerate(found.entries) if entry is self._session.current.entry]
        self._shown.show_points(east[shown], north[shown], {index: tips[index] for index in shown})
        self._names.show_names(found.position_km, [entry.station for entry in found.entries])
        unplaced = len(entries) - len(found.entries)
        missing = f"; {counted(unplaced, 'record')} without coordinates" if unplaced else ""
        self._caption.setText(
            f"From latitude {found.origin[0]:.3f}°, longitude {found.origin[1]:.3f}°{missing}"
        )


def _arrows(found: StationMap, vectors_cm: FloatArray) -> list[FloatArray]:
    pairs = zip(found.position_km, vectors_cm, strict=True)
    return [arrow(start, vector * found.km_per_cm) for start, vector in pairs if np.isfinite(vector).all()]
