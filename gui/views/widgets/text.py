"""Text and numbers as the window shows them. What users typed stays text, never markup."""

import html

from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QLabel

from engine.motion import Span

NO_VALUE = "–"
STATUS_MARKS = {"good": "✓", "check": "!", "unusable": "✕"}


def plain_label(text: str = "", *, bold: bool = False, muted: bool = False, wrap: bool = False) -> QLabel:
    label = QLabel()
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setText(text)
    label.setWordWrap(wrap)
    if bold:
        font = label.font()
        font.setBold(True)
        label.setFont(font)
    if muted:
        label.setForegroundRole(QPalette.ColorRole.PlaceholderText)
    return label


def plain_tip(*lines: str) -> str:
    """A tooltip, which Qt would otherwise read as markup."""
    return "".join(f"<p style='margin:2px'>{html.escape(line)}</p>" for line in lines if line)


def measure(value: float | None, unit: str = "", decimals: int = 1) -> str:
    if value is None:
        return NO_VALUE
    # Adding zero turns the -0.0 of a rounded small negative into 0.0.
    digits = f"{round(value, decimals) + 0.0:.{decimals}f}".replace("-", "−")
    return f"{digits}{unit}" if unit in ("", "°") else f"{digits} {unit}"


def span_text(span: Span | None, unit: str = "") -> str:
    if span is None:
        return NO_VALUE
    decimals = 1 if span[1] - span[0] < 10 else 0
    return f"{measure(span[0], '', decimals)} to {measure(span[1], unit, decimals)}"
