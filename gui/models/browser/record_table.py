"""The study's records as a Qt table, and that table filtered and sorted."""

import math
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, QSortFilterProxyModel, Qt

from engine.study.entry import Entry
from gui.models.browser.record_columns import Column, browser_columns, status_of, summary_columns
from gui.models.session import Session

Index = QModelIndex | QPersistentModelIndex
SORT_ROLE = Qt.ItemDataRole.UserRole
FILTERS: dict[str, Callable[[Entry], bool]] = {
    "All": lambda _: True,
    "Doubtful": lambda entry: status_of(entry) not in ("good", ""),
    "Good": lambda entry: status_of(entry) == "good",
    "Check": lambda entry: status_of(entry) in ("check", "changed"),
    "Unusable": lambda entry: status_of(entry) == "unusable",
    "Not opened": lambda entry: status_of(entry) == "failed",
    "Unreviewed": lambda entry: entry.review == "unreviewed",
    "Accepted": lambda entry: entry.review == "accepted",
    "Flagged": lambda entry: entry.review == "flagged",
    "Rejected": lambda entry: entry.review == "rejected",
}
_ROOT = QModelIndex()
_DISPLAY, _ALIGNMENT = Qt.ItemDataRole.DisplayRole.value, Qt.ItemDataRole.TextAlignmentRole.value
_MIDDLE = Qt.AlignmentFlag.AlignCenter
_CENTRED = ("mark", "reviewed", "wall", "side", "timing")
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class RecordTable(QAbstractTableModel):
    """The browser's columns and then the summary's, so that both views share one order and selection."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.session = session
        self.browser_width = len(browser_columns(session))
        self.columns = self._columns()
        records = session.records
        records.about_to_add.connect(lambda first, last: self.beginInsertRows(_ROOT, first, last))
        records.added.connect(self.endInsertRows)
        records.about_to_reset.connect(self.beginResetModel)
        records.was_reset.connect(self.endResetModel)
        records.entry_changed.connect(self._refresh_row)
        session.fault_changed.connect(self._rebuild)
        session.references_changed.connect(self._rebuild)

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.session.records)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        if role == _DISPLAY:
            return self.columns[index.column()].text(self.session.records.at(index.row()))
        if role == _ALIGNMENT:
            return (
                _RIGHT
                if self.columns[index.column()].numeric
                else _MIDDLE
                if self.columns[index.column()].key in _CENTRED
                else None
            )
        if role == SORT_ROLE:
            value = self.columns[index.column()].value(self.session.records.at(index.row()))
            return value if isinstance(value, str) else -math.inf if value is None else float(value)
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if orientation != Qt.Orientation.Horizontal or section >= len(self.columns):
            return None
        column = self.columns[section]
        return {_DISPLAY: column.heading, Qt.ItemDataRole.ToolTipRole.value: column.tip}.get(role)

    def _columns(self) -> list[Column]:
        return [*browser_columns(self.session), *summary_columns(self.session)]

    def _refresh_row(self, entry_id: str) -> None:
        row = self.session.records.row_of(entry_id)
        self.dataChanged.emit(self.index(row, 0), self.index(row, len(self.columns) - 1))

    def _rebuild(self) -> None:
        self.beginResetModel()
        self.columns = self._columns()
        self.endResetModel()


class ListedRecords(QSortFilterProxyModel):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.table = RecordTable(session)
        self._records = session.records
        self._words: list[str] = []
        self._kind = "All"
        self.setSourceModel(self.table)
        self.setSortRole(SORT_ROLE)
        self.setSortCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)

    def show_only(self, text: str, kind: str) -> None:
        self._words, self._kind = text.casefold().split(), kind
        self.invalidate()

    def entry_at(self, row: int) -> Entry:
        return self._records.at(self.mapToSource(self.index(row, 0)).row())

    def entries(self) -> list[Entry]:
        return [self.entry_at(row) for row in range(self.rowCount())]

    def row_of(self, entry_id: str) -> int:
        """-1 if the filter hides it."""
        return self.mapFromSource(self.table.index(self._records.row_of(entry_id), 0)).row()

    def filterAcceptsRow(self, row: int, parent: Index) -> bool:
        entry = self._records.at(row)
        text = f"{entry.title} {entry.format} {entry.note}".casefold()
        return FILTERS[self._kind](entry) and all(word in text for word in self._words)
