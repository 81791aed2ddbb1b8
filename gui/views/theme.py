"""Light and dark colours. Data colours follow Okabe and Ito's set for colour-blind users."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Literal

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

Role = Literal[
    "window", "background", "text", "muted", "grid", "accent",
    "raw", "corrected", "fling", "dynamic", "baseline", "handle",
    "good", "check", "unusable",
]  # fmt: skip


@dataclass(frozen=True)
class Colors:
    window: str
    background: str
    text: str
    muted: str
    grid: str
    accent: str
    raw: str
    corrected: str
    fling: str
    dynamic: str
    baseline: str
    handle: str
    good: str
    check: str
    unusable: str
    series: tuple[str, ...]
    """For things told apart only by number."""

    def of(self, role: Role | int, opacity: float = 1.0) -> QColor:
        """A role's colour, or the n-th of the series."""
        color = QColor(self.series[role % len(self.series)] if isinstance(role, int) else getattr(self, role))
        color.setAlphaF(opacity)
        return color


LIGHT = Colors(
    window="#f1f2f4",
    background="#ffffff",
    text="#16191d",
    muted="#565d66",
    grid="#d5d9de",
    accent="#0b66b0",
    raw="#a6abb2",
    corrected="#16191d",
    fling="#d55e00",
    dynamic="#0072b2",
    baseline="#b8558c",
    handle="#007a58",
    good="#007a58",
    check="#9a6400",
    unusable="#bf2e1a",
    series=("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#c98a00", "#3fa2dc", "#6f4fa3", "#70757c"),
)
DARK = Colors(
    window="#282c32",
    background="#191c20",
    text="#e9ecef",
    muted="#a7aeb7",
    grid="#434953",
    accent="#4a9fe0",
    raw="#686f78",
    corrected="#e9ecef",
    fling="#ff8f3f",
    dynamic="#56b4e9",
    baseline="#e39ac4",
    handle="#3ed0a3",
    good="#3ed0a3",
    check="#f0b840",
    unusable="#ff7a68",
    series=("#56b4e9", "#ff8f3f", "#3ed0a3", "#e39ac4", "#f0e442", "#6c8ff0", "#b79aec", "#a7aeb7"),
)


class Theme(QObject):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.colors = LIGHT

    def apply(self, *, dark: bool) -> None:
        self.colors = DARK if dark else LIGHT
        if QApplication.style().name() != "fusion":
            # The one style that obeys a palette on every system.
            QApplication.setStyle("Fusion")
        QApplication.setPalette(_palette(self.colors))
        self.changed.emit()
        # Qt pins the palette of any widget that holds one with a style sheet, so it would not follow.
        for widget in QApplication.allWidgets():
            widget.setPalette(QApplication.palette())


@cache
def theme() -> Theme:
    return Theme()


def styled(owner: QObject, paint: Callable[[Colors], object]) -> None:
    """Calls `paint` now, and at each change of theme for as long as its owner lives."""
    paint(theme().colors)
    _Follower(owner, paint)


class _Follower(QObject):
    def __init__(self, owner: QObject, paint: Callable[[Colors], object]) -> None:
        super().__init__(owner)
        self._paint = paint
        theme().changed.connect(self._repaint)

    def _repaint(self) -> None:
        self._paint(theme().colors)


def _palette(colors: Colors) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(colors.of("window"), colors.of("window"))
    for roles, color in (
        ((role.Base, role.ToolTipBase, role.HighlightedText), colors.background),
        ((role.AlternateBase,), colors.window),
        ((role.Text, role.WindowText, role.ButtonText, role.ToolTipText), colors.text),
        ((role.PlaceholderText,), colors.muted),
        ((role.Highlight, role.Link, role.LinkVisited, role.Accent), colors.accent),
    ):
        for each in roles:
            palette.setColor(each, QColor(color))
    for each in (role.Text, role.WindowText, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, colors.of("raw"))
    return palette
