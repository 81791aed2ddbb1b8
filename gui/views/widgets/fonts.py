"""Fonts that keep their proportion to the user's own."""

from PySide6.QtGui import QFont


def scaled_font(font: QFont, scale: float = 1.0, *, bold: bool = False) -> QFont:
    made = QFont(font)
    made.setPointSizeF(font.pointSizeF() * scale)
    made.setBold(bold)
    return made
