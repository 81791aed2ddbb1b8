"""Rows and columns of widgets in one expression."""

from typing import TypeVar

from PySide6.QtWidgets import QBoxLayout, QHBoxLayout, QLayout, QVBoxLayout, QWidget

from gui.views.widgets.text import plain_label

Part = QWidget | QLayout | str | None
"""Text becomes a label, and None a stretch."""
FLUSH = (0, 0, 0, 0)

_Widget = TypeVar("_Widget", bound=QWidget)


def row(
    *parts: Part, grow: Part = None, margins: tuple[int, int, int, int] = (6, 3, 6, 0), spacing: int = -1
) -> QHBoxLayout:
    layout = QHBoxLayout()
    layout.setSpacing(spacing)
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


def keeps_room(widget: _Widget) -> _Widget:
    """Its neighbours stay where they are when it is hidden."""
    policy = widget.sizePolicy()
    policy.setRetainSizeWhenHidden(True)
    widget.setSizePolicy(policy)
    return widget


def _fill(layout: QBoxLayout, parts: tuple[Part, ...], grow: Part) -> None:
    for part in parts:
        if part is None:
            layout.addStretch(1)
        elif isinstance(part, QLayout):
            layout.addLayout(part, int(part is grow))
        else:
            layout.addWidget(plain_label(part) if isinstance(part, str) else part, int(part is grow))
