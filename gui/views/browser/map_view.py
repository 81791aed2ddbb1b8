"""The listed records and their offsets on the map."""

from dataclasses import replace

from PySide6.QtCore import QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QStackedLayout, QWidget

from gui.models.browser.browsing import Browsing
from gui.models.maps.study_map import by_earthquake, study_map
from gui.models.shared.display_units import on_units_change
from gui.views.maps.map_pane import MapPane
from gui.views.widgets.fields import ChoiceBox
from gui.views.widgets.file_dialogs import TABLES, ask_file
from gui.views.widgets.message import MessagePane

_REDRAW_AFTER_MS = 200
_NONE_LISTED = 2


class MapView(QWidget):
    def __init__(self, browsing: Browsing) -> None:
        super().__init__()
        self._listed, session = browsing.listed, browsing.session
        self._session = session
        self.scope = ChoiceBox(
            {False: "This earthquake", True: "All earthquakes"},
            "That of the record on show, or all that are listed",
        )
        self.map = MapPane(self.scope)
        self._drawn: set[str] = set()
        self.scope.chosen.connect(self._draw)
        self.scope.chosen.connect(lambda _: self.map.reset())
        self._pages = QStackedLayout(self)
        self._pages.addWidget(
            MessagePane(
                "No station has coordinates",
                "Open a table of stations, or type them under Edit, Record details.",
                [("Open station table…", self._ask_for_table)],
            )
        )
        self._pages.addWidget(self.map)
        self._pages.addWidget(
            MessagePane("No record is listed", "The map follows the search and the filter.")
        )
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
        session, entries = self._session, self._listed.entries()
        groups, shown = (
            by_earthquake(entries, session.fault),
            session.current.entry.id if session.current.entry else None,
        )
        self._pages.setCurrentIndex(bool(groups) if entries else _NONE_LISTED)
        self.scope.setVisible(len(groups) > 1)
        placed = [entry for each in groups for entry in each.entries]
        title, own, fault = "", placed, session.fault
        if len(groups) > 1 and not self.scope.choice:
            # A record without coordinates leaves the map where it was.
            wanted = (
                each
                for ids in ({shown}, self._drawn)
                for each in groups
                if ids & {e.id for e in each.entries}
            )
            title, own, fault = next(wanted, groups[0])
        if not self._drawn & {entry.id for entry in own}:
            self.map.reset()
        self._drawn = {entry.id for entry in own}
        content, unplaced = study_map(own, fault, session.references, shown), len(entries) - len(placed)
        caption = " · ".join(filter(None, (title, f"{unplaced:,} without coordinates" * (unplaced > 0))))
        self.map.show_content(
            replace(content, title=" · ".join(filter(None, (content.title, title)))), caption
        )
