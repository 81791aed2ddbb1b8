"""Some of the record table's columns, on the order and selection that all such views share."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QHelpEvent, QPalette
from PySide6.QtWidgets import QStyledItemDelegate, QStyleOptionViewItem, QTableView, QToolTip

from gui.models.browser.browsing import Browsing
from gui.models.browser.record_columns import remarks_on, status_of
from gui.views.theme import Role, theme
from gui.views.widgets.text import plain_tip
from gui.views.widgets.text_table import compact_rows

_STATUS_ROLES: dict[str, Role] = {
    "good": "good",
    "check": "check",
    "changed": "check",
    "unusable": "unusable",
    "failed": "unusable",
    "": "muted",
}


class RecordList(QTableView):
    def __init__(self, browsing: Browsing, shows: Callable[[int], bool]) -> None:
        super().__init__()
        self.listed = browsing.listed
        self._shows = shows
        self.setModel(self.listed)
        self.setSelectionModel(browsing.selection)
        self.setItemDelegate(_StatusColors(self))
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setAutoScroll(False)
        compact_rows(self)
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        header.setSectionsClickable(True)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.sortIndicatorChanged.connect(self._sort)
        self.listed.modelReset.connect(self.arrange_columns)
        browsing.selection.currentRowChanged.connect(self._reveal_cursor)

    def arrange_columns(self) -> None:
        for column in range(self.listed.columnCount()):
            self.setColumnHidden(column, not self._shows(column))

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and (row := self.rowAt(event.pos().y())) >= 0:
            entry = self.listed.entry_at(row)
            lines = (f"{entry.title}: {status_of(entry) or 'waiting'}, {entry.review}", *remarks_on(entry))
            QToolTip.showText(event.globalPos(), plain_tip(*lines, entry.note), self)
            return True
        return super().viewportEvent(event)

    def _sort(self, column: int, order: Qt.SortOrder) -> None:
        self.listed.sort(column, order)
        self._reveal_cursor()

    def _reveal_cursor(self) -> None:
        """Up and down only: Qt's own scrolling would also jump sideways to the cursor's column."""
        row = self.currentIndex().row()
        if row >= 0:
            self.scrollTo(self.listed.index(row, max(self.columnAt(0), 0)))


class _StatusColors(QStyledItemDelegate):
    def __init__(self, view: RecordList) -> None:
        super().__init__(view)
        self._listed = view.listed

    def initStyleOption(
        self, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex
    ) -> None:
        super().initStyleOption(option, index)
        entry = self._listed.entry_at(index.row())
        if self._listed.table.columns[index.column()].key in ("mark", "verdict"):
            option.font.setBold(True)
            option.palette.setColor(
                QPalette.ColorRole.Text, theme().colors.of(_STATUS_ROLES[status_of(entry)])
            )
        elif entry.review == "rejected" or entry.failure is not None:
            option.palette.setColor(QPalette.ColorRole.Text, theme().colors.of("muted"))
