"""A long table of names and numbers, to sort by any column and to copy whole."""

import math
from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtWidgets import QHeaderView, QTableView

from gui.models.shared.number_words import NO_VALUE, measure
from gui.views.tabular.table_copying import copies_whole
from gui.views.tabular.text_table import compact_rows

Row = Sequence[str | float]
_Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()


class NumberTable(QTableView):
    opened = Signal(int)
    chosen = Signal(int)
    """Both give the row's place in the order given: on a double click, and on selection."""

    def __init__(self) -> None:
        super().__init__()
        self._rows = _Rows()
        self.setModel(self._rows)
        compact_rows(self)
        copies_whole(self)
        self.setWordWrap(False)
        # Room for the mark of the sorted column.
        self.setStyleSheet("QTableView::item, QHeaderView::section { padding-right: 14px; }")
        self.setAlternatingRowColors(True)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.horizontalHeader().setResizeContentsPrecision(200)
        self.horizontalHeader().setHighlightSections(False)
        self.setSortingEnabled(True)
        self.doubleClicked.connect(lambda index: self.opened.emit(self._rows.order[index.row()]))
        self.selectionModel().currentRowChanged.connect(self._report_choice)

    @property
    def rows(self) -> Sequence[Row]:
        return self._rows.rows

    def show_rows(self, headings: Sequence[str], rows: Sequence[Row], decimals: Sequence[int]) -> None:
        """The user's choice of order is kept."""
        header = self.horizontalHeader()
        self._rows.headings, self._rows.rows, self._rows.decimals = headings, rows, decimals
        self._rows.sort(header.sortIndicatorSection(), header.sortIndicatorOrder())
        header.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Interactive)
        header.resizeSection(0, min(max(self.sizeHintForColumn(0) + 4, 70), 190))

    def select(self, given: int) -> None:
        if given in self._rows.order:
            self.selectRow(self._rows.order.index(given))

    def _report_choice(self, index: QModelIndex) -> None:
        if index.isValid():
            self.chosen.emit(self._rows.order[index.row()])


class _Rows(QAbstractTableModel):
    def __init__(self) -> None:
        super().__init__()
        self.headings: Sequence[str] = ()
        self.rows: Sequence[Row] = ()
        self.decimals: Sequence[int] = ()
        self.order: list[int] = []

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.order)

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.headings)

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole
    ) -> Any:
        if orientation != Qt.Orientation.Horizontal:
            return None
        if role == Qt.ItemDataRole.TextAlignmentRole and self.order:
            return self.data(self.index(0, section), role)
        return self.headings[section] if role == Qt.ItemDataRole.DisplayRole else None

    def data(self, index: _Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        value = self.rows[self.order[index.row()]][index.column()]
        if role == Qt.ItemDataRole.DisplayRole:
            if isinstance(value, str):
                return value
            return measure(value, "", self.decimals[index.column()]) if math.isfinite(value) else NO_VALUE
        if role == Qt.ItemDataRole.TextAlignmentRole:
            side = Qt.AlignmentFlag.AlignLeft if isinstance(value, str) else Qt.AlignmentFlag.AlignRight
            return side | Qt.AlignmentFlag.AlignVCenter
        return None

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        """Rows without a value come last."""
        self.beginResetModel()
        self.order = list(range(len(self.rows)))
        if 0 <= column < len(self.headings):
            values: list[Any] = [row[column] for row in self.rows]
            known = [each for each in self.order if values[each] == values[each]]
            known.sort(key=values.__getitem__, reverse=order == Qt.SortOrder.DescendingOrder)
            self.order = known + sorted(set(self.order) - set(known))
        self.endResetModel()
