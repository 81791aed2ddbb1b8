"""The list of records, with its filter."""

from PySide6.QtWidgets import QHeaderView, QLineEdit, QWidget

from gui.models.browser.browsing import Browsing
from gui.models.browser.record_table import FILTERS
from gui.models.shared.wording import counted
from gui.views.browser.list_view import RecordList
from gui.views.browser.review_bar import ReviewBar
from gui.views.widgets.fields import ChoiceBox
from gui.views.widgets.layouts import column, row
from gui.views.widgets.text import plain_label

_WIDEST = {"mark": "✕", "reviewed": "R", "size": "0000", "near": "000.0", "wall": "HW"}
_NEED_A_FAULT = ("near", "wall")


class BrowserPanel(QWidget):
    def __init__(self, browsing: Browsing) -> None:
        super().__init__()
        self._browsing, self._table = browsing, browsing.listed.table
        self.search = QLineEdit(placeholderText="Filter", clearButtonEnabled=True)
        self.search.setToolTip("Words in the station, format or note")
        self.kind = ChoiceBox({name: name for name in FILTERS}, "List only records of this verdict or review")
        self.list = RecordList(browsing, self._shows)
        self.count = plain_label(muted=True)
        self.review = ReviewBar(browsing)
        filters = row(self.search, self.kind, grow=self.search, margins=(0, 0, 0, 0))
        column(filters, self.list, self.count, self.review, grow=self.list, on=self, margin=4)
        self.search.textChanged.connect(self._filter)
        self.search.returnPressed.connect(self.list.setFocus)
        self.review.noted.connect(self.list.setFocus)
        self.kind.chosen.connect(self._filter)
        self.kind.chosen.connect(lambda _: self.list.setFocus())
        browsing.listed.modelReset.connect(self._size_columns)
        browsing.session.records.changed.connect(self._show_count)
        self.list.arrange_columns()
        self._size_columns()
        self._show_count()

    def _shows(self, column: int) -> bool:
        if column >= self._table.browser_width:
            return False
        return self._table.columns[column].key not in _NEED_A_FAULT or self._table.session.fault is not None

    def _size_columns(self) -> None:
        header = self.list.horizontalHeader()
        header.setMinimumSectionSize(10)
        for place, each in enumerate(self._table.columns[: self._table.browser_width]):
            if each.key in _WIDEST:
                header.resizeSection(place, self.fontMetrics().horizontalAdvance(_WIDEST[each.key]) + 9)
            else:
                header.setSectionResizeMode(place, QHeaderView.ResizeMode.Stretch)

    def _filter(self) -> None:
        self._browsing.filter(self.search.text(), self.kind.choice)
        self._show_count()

    def _show_count(self) -> None:
        records, listed = self._table.session.records, self._browsing.listed.rowCount()
        reviewed = sum(entry.review != "unreviewed" for entry in records)
        some = f"{listed:,} of " if listed < len(records) else ""
        self.count.setText(f"{some}{counted(len(records), 'record')}, {reviewed:,} reviewed")
