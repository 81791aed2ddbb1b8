"""Buttons that come with their tooltip."""

from collections.abc import Callable

from PySide6.QtWidgets import QCheckBox, QPushButton


def button(text: str, tip: str, action: Callable[[], object]) -> QPushButton:
    made = QPushButton(text)
    made.setToolTip(tip)
    made.setAutoDefault(False)
    made.clicked.connect(lambda: action())
    return made


def switch(text: str, tip: str, *, on: bool = False, action: Callable[[], object] | None = None) -> QCheckBox:
    made = QCheckBox(text)
    made.setToolTip(tip)
    made.setChecked(on)
    if action is not None:
        made.toggled.connect(lambda _: action())
    return made
