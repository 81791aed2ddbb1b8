"""The frame that the dialogs share."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLayout, QWidget

from gui.views.theme import GAP, MARGIN
from gui.views.widgets.layouts import Part, column, row
from gui.views.widgets.text import plain_label, problem_label

_Button = QDialogButtonBox.StandardButton
FLUSH = (0, 0, 0, 0)


class Question(QDialog):
    """Its `ok` button is on only while there is no `problem` to show."""

    def __init__(self, parent: QWidget, title: str, verb: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.problem = problem_label()
        self.buttons = QDialogButtonBox(_Button.Ok | _Button.Cancel)
        self.ok = self.buttons.button(_Button.Ok)
        self.ok.setText(verb)
        self.ok.setProperty("primary", True)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)

    def lay_out(self, *parts: Part, grow: Part = None) -> None:
        """The problem has its place beside the buttons, so that showing one moves nothing."""
        self.problem.setMinimumHeight(2 * self.fontMetrics().lineSpacing() + 2)
        foot = row(self.problem, self.buttons, grow=self.problem, margins=FLUSH)
        foot.setSpacing(MARGIN)
        column(*parts, foot, grow=grow, on=self, margin=2 * GAP).setSpacing(MARGIN)

    def show_problem(self, text: str) -> None:
        self.problem.setText(text)
        self.ok.setEnabled(not text)


def form() -> QFormLayout:
    made = QFormLayout()
    made.setHorizontalSpacing(MARGIN)
    made.setVerticalSpacing(GAP - 2)
    made.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    return made


def section(title: str, *parts: Part) -> QLayout:
    made = column(plain_label(title, bold=True), *parts)
    made.setSpacing(GAP - 2)
    return made
