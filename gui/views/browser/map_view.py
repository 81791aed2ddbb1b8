"""The listed records and their offsets on the map."""

from PySide6.QtCore import QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QStackedLayout, QWidget

from gui.models.browser.browsing import Browsing
from gui.models.maps.study_map import study_map
from gui.models.shared.display_units import on_units_change
from gui.models.shared.wording import counted
from gui.views.maps.map_pane import MapPane
from gui.views.widgets.file_dialogs import TABLES, ask_file
from gui.views.widgets.message import MessagePane

_REDRAW_AFTER_MS = 200


class MapView(QWidget):
    def __init__(self, browsing: Browsing) -> None:
        super().__init__()
        self._listed, session = browsing.listed, browsing.session
        self._session = session
        self.map = MapPane()
        self._pages = QStackedLayout(self)
        self._pages.addWidget(
            MessagePane(
                "No station has coordinates",
                "Open a table of stations, or type them under Edit, Record details.",
                [("Open station table…", self._ask_for_table)],
            )
        )
        self._pages.addWidget(self.map)
        self._soon = QTimer(self, singleShot=True, interval=_REDRAW_AFTER_MS)
        self._soon.timeout.connect(self._draw)
        listed = self._listed
        for signal in (listed.modelReset, listed.rowsInserted, listed.rowsRemoved, session.records.changed):
            signal.connect(lambda *_: self._soon.isActive() or self._soon.start())
        for signal in (session.current.selected, session.fault_changed, session.references_changed):
            signal.connect(self._draw)
        on_units_change(self, self._draw)
        session.study_replaced.connect(self.map.reset)
        self.map.picked.connect(session.show_record)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._draw()

    def _ask_for_table(self) -> None:
        if path := ask_file(self, "Open a table of stations", TABLES):
            self._session.open_stations(path)

    def _draw(self) -> None:
        if not self.isVisible():
            return
        entries, shown = self._listed.entries(), self._session.current.entry
        content = study_map(
            entries, self._session.fault, self._session.references, shown.id if shown else None
        )
        placed = sum(len(each.keys) for each in content.places)
        self._pages.setCurrentIndex(placed > 0)
        unplaced = len(entries) - placed
        self.map.show_content(content, f"{counted(unplaced, 'record')} without coordinates" * (unplaced > 0))
