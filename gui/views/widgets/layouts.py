"""Rows and columns of widgets in one expression."""

from PySide6.QtWidgets import QBoxLayout, QHBoxLayout, QLayout, QVBoxLayout, QWidget

from gui.views.widgets.text import plain_label

Part = QWidget | QLayout | str | None
"""Text becomes a label, and None a stretch."""


def row(*parts: Part, grow: Part = None, margins: tuple[int, int, int, int] = (6, 3, 6, 0)) -> QHBoxLayout:
    layout = QHBoxLayout()
    layout.setContentsMargins(*margins)
    _fill(layout, parts, grow)
    return layout


def column(*parts: Part, grow: Part = None, on: QWidget | None = None, margin: int = 0) -> QVBoxLayout:
    layout = QVBoxLayout() if on is None else QVBoxLayout(on)
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(max(margin // 2, 3))
    _fill(layout, parts, grow)
    return layout


def held(layout: QLayout) -> QWidget:
    holder = QWidget()
    holder.setLayout(layout)
    return holder


def _fill(layout: QBoxLayout, parts: tuple[Part, ...], grow: Part) -> None:
    for part in parts:
        if part is None:
            layout.addStretch(1)
        elif isinstance(part, QLayout):
            layout.addLayout(part, int(part is grow))
        else:
            layout.addWidget(plain_label(part) if isinstance(part, str) else part, int(part is grow))
