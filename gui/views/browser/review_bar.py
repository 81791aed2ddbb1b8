"""Accept, flag or reject the record on show, and its note."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QPushButton, QWidget

from engine.study.entry import Review
from gui.models.browser.browsing import Browsing
from gui.views.widgets.buttons import button
from gui.views.widgets.layouts import column, row

DECISIONS: dict[Review, str] = {"accepted": "Accept", "flagged": "Flag", "rejected": "Reject"}


class ReviewBar(QWidget):
    noted = Signal()

    def __init__(self, browsing: Browsing) -> None:
        super().__init__()
        self._browsing, self._session = browsing, browsing.session
        self._noted_id: str | None = None
        self.buttons: dict[Review, QPushButton] = {
            decision: button(text, f"{text} and move on (key {text[0]})", partial(self._decide, decision))
            for decision, text in DECISIONS.items()
        }
        for each in self.buttons.values():
            each.setCheckable(True)
            each.setMinimumWidth(50)
        self.note = QLineEdit(placeholderText="Note on this record")
        self.note.setToolTip("Saved with the study, and printed in the report (key N)")
        self.note.editingFinished.connect(self.keep_note)
        self.note.returnPressed.connect(self.noted)
        column(row(*self.buttons.values(), margins=(0, 0, 0, 0)), self.note, on=self)
        self._session.current.selected.connect(self._show)
        self._session.records.entry_changed.connect(self._show)
        self._show()

    def keep_note(self) -> None:
        if self.note.isModified() and self._noted_id is not None:
            self.note.setModified(False)
            self._session.edit("Edit the note", {self._noted_id: {"note": self.note.text()}})

    def _decide(self, decision: Review) -> None:
        self._browsing.review(decision if self.buttons[decision].isChecked() else "unreviewed")
        self._show()

    def _show(self) -> None:
        entry = self._session.current.entry
        if self._noted_id != (entry and entry.id):
            self.keep_note()
        self._noted_id = entry.id if entry else None
        self.setEnabled(entry is not None)
        for decision, each in self.buttons.items():
            each.setChecked(entry is not None and entry.review == decision)
        if not self.note.isModified() and self.note.text() != (note := entry.note if entry else ""):
            self.note.setText(note)
            self.note.setCursorPosition(0)
