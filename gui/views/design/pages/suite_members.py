"""The study's records, to tick for the suite, with the scale that each gets."""

from collections.abc import Mapping

import numpy as np
from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem

from engine.design.design_motion import DesignMotion
from engine.study.workspaces.design_inputs import strike_at
from gui.models.design.designer import Designer
from gui.models.shared.display_units import display_units
from gui.models.shared.number_words import NO_VALUE
from gui.views.tabular.table_copying import copies_whole
from gui.views.tabular.text_table import compact_rows
from gui.views.theme import styled, theme
from gui.views.widgets.icons import icon
from gui.views.widgets.text import plain_tip
from resources import FOLDER

_STYLE = """
QTableView::item:selected {{ background: {colors.selection}; color: {colors.text}; }}
QTableView::indicator {{
    width: 12px; height: 12px; background: {colors.background};
    border: 1px solid {colors.muted}; border-radius: 3px;
}}
QTableView::indicator:checked {{
    background: {colors.accent}; border-color: {colors.accent}; image: url("{tick}");
}}
"""
_TICK = (FOLDER / "style" / "tick.svg").as_posix()
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class SuiteMembers(QTableWidget):
    """Clicking a row brings that record to the panel, where its fling and its strike are set."""

    def __init__(self, designer: Designer) -> None:
        super().__init__(0, 4)
        self._designer = designer
        self._ids: list[str] = []
        self._shown: object = None
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setSelectionBehavior(QTableWidget.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableWidget.SelectionMode.SingleSelection)
        self.setWordWrap(False)
        self.setShowGrid(False)
        self.setAlternatingRowColors(True)
        compact_rows(self)
        copies_whole(self)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        styled(self, lambda colors: self.setStyleSheet(_STYLE.format(colors=colors, tick=_TICK)))
        self.itemChanged.connect(self._tick)
        self.cellClicked.connect(self._select)

    def show_members(self, motions: Mapping[str, DesignMotion]) -> None:
        """`motions` are the scaled ones, by entry id."""
        designer, unit = self._designer, display_units().displacement
        entries, members = designer.values.usable(), designer.values.suite.value.members
        rows = []
        for entry in entries:
            motion, strike = (
                motions.get(entry.id),
                strike_at(entry, designer.values.choice(entry), designer.session.fault),
            )
            scale = f"{motion.scale:.3f}" if motion else NO_VALUE
            fling = unit.number(float(np.hypot(*motion.offset_cm[:2])), 0) if motion else NO_VALUE
            cells = (entry.title, scale, fling, NO_VALUE if strike is None else f"{strike:.0f}°")
            rows.append((cells, entry.id in members, motion.warnings if motion else ()))
        self._ids = [entry.id for entry in entries]
        current = (
            self._ids.index(designer.entry.id) if designer.entry and designer.entry.id in self._ids else -1
        )
        with QSignalBlocker(self):
            if (rows, unit, theme().colors) != self._shown:
                self._shown = (rows, unit, theme().colors)
                self.setHorizontalHeaderLabels(["Record", "Scale", unit.label("Fling"), "Strike"])
                self.setRowCount(len(rows))
                for place, each in enumerate(rows):
                    self._show_row(place, *each)
            if current != self.currentRow():
                self.setCurrentCell(current, 0)

    def _show_row(self, place: int, cells: tuple[str, ...], ticked: bool, warnings: tuple[str, ...]) -> None:
        for column, text in enumerate(cells):
            if (item := self.item(place, column)) is None:
                self.setItem(place, column, item := QTableWidgetItem())
            item.setText(text)
            item.setToolTip(plain_tip(cells[0], *warnings))
            if column:
                item.setTextAlignment(_RIGHT)
            else:
                item.setCheckState(Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked)
            if column == 2:
                item.setIcon(icon("check", "check") if warnings else QIcon())

    def _tick(self, item: QTableWidgetItem) -> None:
        values, key = self._designer.values, self._ids[item.row()]
        others = [each for each in values.suite.value.members if each != key]
        if item.checkState() == Qt.CheckState.Checked:
            values.set_members([*others, key], f"Add {item.text()} to the suite")
        else:
            values.set_members(others, f"Take {item.text()} out of the suite")

    def _select(self, place: int, _column: int) -> None:
        self._designer.session.current.select(self._ids[place])
