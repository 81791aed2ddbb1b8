"""A table that edits a list of items with the same keys, such as the segments of a fault."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem, QWidget

from gui.models.shared.typed import typed_number
from gui.views.widgets.buttons import button
from gui.views.widgets.fields import ChoiceBox
from gui.views.widgets.layouts import column, row
from gui.views.widgets.text import plain_tip
from gui.views.widgets.text_table import compact_rows

Item = dict[str, Any]


@dataclass(frozen=True)
class Field:
    key: str
    label: str
    tip: str
    kind: Literal["number", "count", "text"] | Mapping[Any, str] = "number"
    """A mapping gives the choices."""


class ItemEditor(QWidget):
    """One row for each item, or with `sideways` one column. An emptied cell drops its key."""

    edited = Signal(object)
    """The whole list as it now is."""
    refused = Signal(str)

    def __init__(
        self, fields: Sequence[Field], noun: str = "", start: Item | None = None, *, sideways: bool = False
    ) -> None:
        """Without a `noun` there is always exactly one item. `start` is the first one to be added."""
        super().__init__()
        self._fields, self._noun, self._start, self._sideways = fields, noun, start or {}, sideways
        self._items: list[Item] = []
        self.table = QTableWidget()
        self.table.setAlternatingRowColors(True)
        self.table.setSelectionMode(QTableWidget.SelectionMode.SingleSelection)
        self.table.setHorizontalScrollMode(QTableWidget.ScrollMode.ScrollPerPixel)
        compact_rows(self.table)
        self.table.verticalHeader().show()
        self.table.horizontalHeader().setVisible(bool(noun))
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.table.horizontalHeader().setMinimumSectionSize(
            self.fontMetrics().horizontalAdvance("0" * (10 if sideways else 6))
        )
        self.table.itemChanged.connect(self._take_text)
        self.add = button(f"Add {noun}", "Starts as a copy of the selected one", self._add)
        self.remove = button(f"Remove {noun}", "The selected one, or else the last", self._remove)
        buttons = [row(self.add, self.remove, None, margins=(0, 0, 0, 0))] * bool(noun)
        column(self.table, *buttons, grow=self.table, on=self)
        self.show_items([])

    def show_items(self, items: Sequence[Item]) -> None:
        self._items = [dict(item) for item in items]
        table = self.table
        with QSignalBlocker(table):
            rows, columns = self._cell(len(items), len(self._fields))
            table.setRowCount(rows)
            table.setColumnCount(columns)
            set_heading = table.setVerticalHeaderItem if self._sideways else table.setHorizontalHeaderItem
            for place, field in enumerate(self._fields):
                heading = QTableWidgetItem(field.label)
                heading.setToolTip(field.tip)
                set_heading(place, heading)
                for index, item in enumerate(self._items):
                    self._show_cell(index, place, item.get(field.key))
        self.remove.setEnabled(bool(items))

    def cell(self, index: int, key: str) -> QTableWidgetItem:
        found = self.table.item(*self._cell(index, [field.key for field in self._fields].index(key)))
        assert found is not None
        return found

    def _cell(self, index: int, place: int) -> tuple[int, int]:
        """Row and column; given those, it gives the item and the field back."""
        return (place, index) if self._sideways else (index, place)

    def _show_cell(self, index: int, place: int, value: Any) -> None:
        field, at = self._fields[place], self._cell(index, place)
        if not isinstance(field.kind, str):
            box = self.table.cellWidget(*at)
            if not isinstance(box, ChoiceBox):
                box = ChoiceBox(field.kind, field.tip)
                box.chosen.connect(partial(self._set, index, field.key))
                self.table.setCellWidget(*at, box)
            box.show_choice(value if value in field.kind else next(iter(field.kind)))
            return
        cell = self.table.item(*at)
        if cell is None:
            cell = QTableWidgetItem()
            cell.setToolTip(plain_tip(field.tip))
            cell.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
            self.table.setItem(*at, cell)
        cell.setText(
            "" if value is None else value if isinstance(value, str) else f"{round(value, 6) + 0:.7g}"
        )

    def _take_text(self, cell: QTableWidgetItem) -> None:
        index, place = self._cell(cell.row(), cell.column())
        field = self._fields[place]
        try:
            number = (
                None if field.kind == "text" else typed_number(cell.text(), field.label.replace("\n", " "))
            )
        except ValueError as error:
            self.show_items(self._items)
            self.refused.emit(str(error))
            return
        whole = field.kind == "count" and number is not None and number.is_integer()
        value = cell.text().strip() or None if field.kind == "text" else int(number or 0) if whole else number
        self._set(index, field.key, value)

    def _set(self, index: int, key: str, value: object) -> None:
        item = {name: each for name, each in (self._items[index] | {key: value}).items() if each is not None}
        self.edited.emit([*self._items[:index], item, *self._items[index + 1 :]])

    def _selected(self) -> int:
        index = self._cell(self.table.currentRow(), self.table.currentColumn())[0]
        return index if 0 <= index < len(self._items) else len(self._items) - 1

    def _add(self) -> None:
        index = self._selected()
        copy = dict(self._items[index]) if self._items else dict(self._start)
        if copy.get("name"):
            copy["name"] += " copy"
        self.edited.emit([*self._items[: index + 1], copy, *self._items[index + 1 :]])

    def _remove(self) -> None:
        self.edited.emit([item for index, item in enumerate(self._items) if index != self._selected()])
