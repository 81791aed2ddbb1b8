"""Every record's numbers in one sortable table."""

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from engine.errors import FileError
from engine.study.references import read_references, references_for
from engine.tables.csv_writing import write_rows
from gui.models.browser.browsing import Browsing
from gui.models.shared.wording import NO_VALUE, counted
from gui.views.browser.list_view import RecordList
from gui.views.widgets.buttons import button
from gui.views.widgets.file_dialogs import TABLES, ask_file, ask_save_path
from gui.views.widgets.layouts import column, row
from gui.views.widgets.text import plain_label

_PADDING = 5


class SummaryView(QWidget):
    record_opened = Signal()

    def __init__(self, browsing: Browsing) -> None:
        super().__init__()
        self._listed, self._session = browsing.listed, browsing.session
        self._first = self._listed.table.browser_width
        self.table = RecordList(browsing, lambda place: place >= self._first)
        self.table.setAlternatingRowColors(True)
        self.table.setHorizontalScrollMode(RecordList.ScrollMode.ScrollPerPixel)
        self.table.horizontalHeader().setStretchLastSection(True)
        self.table.horizontalHeader().setResizeContentsPrecision(50)
        self.table.doubleClicked.connect(self.record_opened)
        self.import_references = button(
            "Import reference offsets…",
            "From GNSS or another author: a table with the columns station, east_cm, north_cm, up_cm",
            self._import,
        )
        self._clear = button(
            "Remove references",
            "Take the imported offsets out of the study",
            lambda: self._session.set_references((), "Remove the reference offsets"),
        )
        self.save = button("Save table…", "As listed, to a CSV file", self._save)
        hint = plain_label("Click a heading to sort; double-click a row for its traces.", muted=True)
        controls = row(hint, None, self.import_references, self._clear, self.save)
        column(controls, self.table, grow=self.table, on=self)
        self._listed.modelReset.connect(self._fit)
        self._session.backlog.job.busy_changed.connect(self._fit)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._fit()

    def _fit(self) -> None:
        if self.isVisible():
            self._clear.setVisible(bool(self._session.references))
            self.table.arrange_columns()
            self.table.resizeColumnsToContents()
            for place in range(self._first, self._listed.columnCount() - 1):
                self.table.setColumnWidth(place, self.table.columnWidth(place) + _PADDING)

    def _import(self) -> None:
        path = ask_file(self, "Import reference offsets", TABLES)
        if path is None:
            return
        try:
            found = read_references(path)
        except FileError as error:
            self._session.notices.error(str(error))
            return
        sources = {each.source for each in found}
        self._session.set_references(
            [*(e for e in self._session.references if e.source not in sources), *found]
        )
        matched = sum(bool(references_for(entry.station, found)) for entry in self._session.records)
        self._session.notices.info(
            f"Imported {counted(len(found), 'offset')}, matching {counted(matched, 'record')} by station."
        )

    def _save(self) -> None:
        path = ask_save_path(self, "Save the summary table", "summary.csv", "CSV (*.csv)")
        if path is None:
            return
        columns = self._listed.table.columns[self._first :]
        rows = [
            [
                each.text(entry).replace("−", "-").replace(NO_VALUE, "") if each.numeric else each.text(entry)
                for each in columns
            ]
            for entry in self._listed.entries()
        ]
        try:
            write_rows(path, [[each.heading.replace("\n", " ") for each in columns], *rows])
        except FileError as error:
            self._session.notices.error(str(error))
