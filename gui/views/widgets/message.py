"""What an empty pane says, and the buttons that fill it."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from gui.models.shared.notices import Remedy
from gui.views.widgets.text import plain_label


class MessagePane(QWidget):
    def __init__(self, title: str = "", text: str = "", remedies: Sequence[Remedy] = ()) -> None:
        super().__init__()
        self.title, self.text = plain_label(bold=True, wrap=True), plain_label(muted=True, wrap=True)
        self.buttons: list[QPushButton] = []
        font = self.title.font()
        font.setPointSizeF(font.pointSizeF() * 1.5)
        self.title.setFont(font)
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.setAutoFillBackground(True)
        self._row = QHBoxLayout()
        self._row.setAlignment(Qt.AlignmentFlag.AlignHCenter)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(40, 20, 40, 20)
        layout.setSpacing(14)
        layout.addStretch(2)
        for label in (self.title, self.text):
            label.setAlignment(Qt.AlignmentFlag.AlignHCenter)
            layout.addWidget(label)
        layout.addLayout(self._row)
        layout.addStretch(3)
        self.say(title, text, remedies)

    def say(self, title: str, text: str = "", remedies: Sequence[Remedy] = ()) -> None:
        self.title.setText(title)
        self.text.setText(text)
        for button in self.buttons:
            button.hide()
            button.deleteLater()
        self.buttons = [QPushButton(label) for label, _ in remedies]
        for button, (_, action) in zip(self.buttons, remedies, strict=True):
            button.setMinimumHeight(32)
            button.clicked.connect(lambda _=False, action=action: action())
            self._row.addWidget(button)
