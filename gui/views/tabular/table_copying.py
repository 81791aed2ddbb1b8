"""Tables on the clipboard, as tab-separated text that a spreadsheet takes."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from typing import cast

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QTableView

from gui.models.shared.number_words import NO_VALUE
from gui.views.widgets.icons import set_icon

_QUANTITY = re.compile(r"[+-][\d.,]+(e[+-]?\d+)?[°%]?( [\w ±°%/².,-]*)?")


def copy_rows(rows: Iterable[Sequence[str]]) -> None:
    text = io.StringIO()
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows(map(_cell, row) for row in rows)
    QApplication.clipboard().setText(text.getvalue().removesuffix("\n"))


def copy_table(table: QTableView, *, whole: bool = True) -> None:
    """With its headings, in the order shown. Unless `whole`, a selection of several rows is copied alone."""
    model, header = table.model(), table.horizontalHeader()
    columns = [header.logicalIndex(place) for place in range(header.count())]
    columns = [column for column in columns if not table.isColumnHidden(column)]
    rows = [row for row in range(model.rowCount()) if not table.isRowHidden(row)]
    chosen = {index.row() for index in table.selectionModel().selectedIndexes()}
    if len(chosen) > 1 and not whole:
        rows = [row for row in rows if row in chosen]
    headings = [model.headerData(column, Qt.Orientation.Horizontal) for column in columns]
    cells = ([model.index(row, column).data() for column in columns] for row in rows)
    copy_rows(["" if cell is None else str(cell) for cell in row] for row in (headings, *cells))


def copies_whole(table: QTableView) -> None:
    """Gives a table Ctrl+C, and "Copy table" on a right click unless it has a menu of its own."""
    table.installEventFilter(_CopyKey(table))
    action = QAction("Copy table", table)
    set_icon(action, "copy")
    action.triggered.connect(lambda: copy_table(table))
    table.addAction(action)
    if table.contextMenuPolicy() == Qt.ContextMenuPolicy.DefaultContextMenu:
        table.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)


class _CopyKey(QObject):
    def eventFilter(self, table: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.KeyPress and cast(QKeyEvent, event).matches(
            QKeySequence.StandardKey.Copy
        ):
            copy_table(cast(QTableView, table), whole=False)
            return True
        return False


def _cell(text: str) -> str:
    """Numbers become numbers to a spreadsheet, and text that it would run as a formula stays text."""
    text = " ".join(text.replace("−", "-").split())
    if text == NO_VALUE:
        return ""
    formula = text.startswith(("=", "@", "+", "-")) and not _QUANTITY.fullmatch(text)
    return f"'{text}" if formula else text
