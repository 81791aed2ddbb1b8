"""Asks which to keep, where this window and another changed the same thing."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QButtonGroup, QFrame, QGridLayout, QRadioButton, QScrollArea, QWidget

from engine.study.merging import Conflict, Side
from gui.models.dialogs.conflict_words import conflict_words
from gui.views.dialogs.question import FLUSH, Question
from gui.views.theme import GAP, MARGIN, styled
from gui.views.widgets.buttons import button
from gui.views.widgets.layouts import column, held, row
from gui.views.widgets.text import plain_label

_SIDES: dict[Side, str] = {"ours": "This window", "theirs": "The other window"}
_OPTION_STYLE = "#option {{ background: {c.background}; border: 1px solid {c.border}; border-radius: 5px; }}"


class ConflictsDialog(Question):
    def __init__(self, parent: QWidget, name: str, conflicts: Sequence[Conflict]) -> None:
        super().__init__(parent, "The study was saved elsewhere", "Keep these")
        self.choices: dict[Conflict, Side] = {}
        self.options: list[dict[Side, QRadioButton]] = []
        self._count = len(conflicts)
        grid = QGridLayout()
        grid.setHorizontalSpacing(MARGIN)
        grid.setVerticalSpacing(GAP)
        self.all = {
            side: button("Keep all", f"{title}'s", partial(self._choose_all, side))
            for side, title in _SIDES.items()
        }
        for place, (side, title) in enumerate(_SIDES.items(), 1):
            grid.addLayout(row(plain_label(title, bold=True), None, self.all[side], margins=FLUSH), 0, place)
            grid.setColumnStretch(place, 1)
        for line, conflict in enumerate(conflicts, 1):
            self._add(grid, line, conflict)
        scroll = QScrollArea(widgetResizable=True)
        scroll.setFrameShape(QFrame.Shape.NoFrame)
        scroll.setWidget(held(column(grid, None)))
        about = plain_label(
            f"Another window saved {name} while you worked. The changes of both are kept, but these were "
            "changed in both. To keep the two versions apart, cancel and use Save study as.",
            wrap=True,
        )
        self.lay_out(about, scroll, grow=scroll)
        self.resize(800, min(190 + 50 * len(conflicts), 600))
        self._check()

    def _add(self, grid: QGridLayout, line: int, conflict: Conflict) -> None:
        title, *values = conflict_words(conflict)
        grid.addWidget(plain_label(title), line, 0)
        group = QButtonGroup(self)
        self.options.append({})
        for place, (side, value) in enumerate(zip(_SIDES, values, strict=True), 1):
            option = self.options[-1][side] = QRadioButton()
            option.setAccessibleName(f"{title}, {_SIDES[side]}: {value}")
            option.clicked.connect(partial(self._choose, conflict, side))
            group.addButton(option)
            grid.addWidget(_Option(option, value), line, place)

    def _choose(self, conflict: Conflict, side: Side, _checked: bool = True) -> None:
        self.choices[conflict] = side
        self._check()

    def _choose_all(self, side: Side) -> None:
        for options in self.options:
            options[side].click()

    def _check(self) -> None:
        left = self._count - len(self.choices)
        self.show_problem(f"{left} still to choose." if left else "")


class _Option(QFrame):
    """A radio button's own text cannot wrap, so the words stand beside it and take clicks for it."""

    def __init__(self, option: QRadioButton, text: str) -> None:
        super().__init__()
        self._option = option
        words = plain_label(text, wrap=True)
        self.setLayout(row(option, words, grow=words, margins=(GAP, GAP, GAP, GAP)))
        self.setObjectName("option")
        styled(self, lambda colors: self.setStyleSheet(_OPTION_STYLE.format(c=colors)))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._option.click()


def settle_conflicts(
    parent: QWidget, name: str, conflicts: Sequence[Conflict]
) -> dict[Conflict, Side] | None:
    dialog = ConflictsDialog(parent, name, conflicts)
    choices = dialog.choices
    return choices if dialog.exec() else None
