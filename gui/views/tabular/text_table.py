"""A small table of text to read and copy."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHeaderView, QTableView, QTableWidget, QTableWidgetItem

from gui.views.tabular.table_copying import copies_whole


class TextTable(QTableWidget):
    """The first column names the row; the others line up on the right."""

    def __init__(self) -> None:
        super().__init__()
        self.rows: list[Sequence[str]] = []
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setAlternatingRowColors(True)
        self.setWordWrap(False)
        compact_rows(self)
        copies_whole(self)

    def show_rows(self, headings: Sequence[str], rows: Sequence[Sequence[str]], most: int = 20) -> None:
        """It grows to hold the rows, and scrolls past `most` of them."""
        self.rows = [headings, *rows]
        self.setColumnCount(len(headings))
        self.setRowCount(len(rows))
        self.setHorizontalHeaderLabels(list(headings))
        for row, cells in enumerate(rows):
            for column, text in enumerate(cells):
                item = QTableWidgetItem(text)
                if column:
                    item.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
                self.setItem(row, column, item)
        header = self.horizontalHeader()
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        header.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        # Qt writes out of bounds when it is given the mode of a column that is not there.
        if first := self.horizontalHeaderItem(0):
            first.setTextAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
            header.setSectionResizeMode(0, QHeaderView.ResizeMode.ResizeToContents)
        body = min(len(rows), most) * self.verticalHeader().defaultSectionSize()
        self.setFixedHeight(body + header.sizeHint().height() + 2 * self.frameWidth())


def compact_rows(table: QTableView) -> None:
    table.verticalHeader().hide()
    table.verticalHeader().setMinimumSectionSize(1)
    table.verticalHeader().setDefaultSectionSize(table.fontMetrics().height() + 5)
