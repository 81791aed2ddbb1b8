"""The name that the report is signed with."""

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QLineEdit, QWidget

from gui.models.session import Session
from gui.views.dialogs.question import Question, section
from gui.views.widgets.text import plain_label

_KEY = "reviewer/last"


class ReviewerDialog(Question):
    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent, "Reviewer", "Set")
        self._reviewer = session.reviewer
        self.name = QLineEdit(session.reviewer.value or str(QSettings().value(_KEY, "")))
        self.name.setMinimumWidth(340)
        self.name.selectAll()
        about = plain_label("The name is saved with the study and printed on the report.", muted=True)
        self.lay_out(section("Who reviews these records?", self.name, about))

    def accept(self) -> None:
        if name := self.name.text().strip():
            QSettings().setValue(_KEY, name)
        self._reviewer.set(name, "Name the reviewer")
        super().accept()
