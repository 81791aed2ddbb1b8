"""Light and dark colours. Data colours follow Okabe and Ito's set for colour-blind users."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from string import Template
from typing import Literal, cast

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

from resources import FOLDER

Role = Literal[
    "window", "background", "text", "muted", "grid", "accent",
    "raw", "corrected", "fling", "dynamic", "baseline", "handle",
    "good", "check", "unusable", "no_fling", "unresolved",
    "border", "hover", "selection",
]  # fmt: skip

VERDICT_ROLES: dict[str, Role] = {"good": "good", "check": "check", "unusable": "unusable"}
FINDING_ROLES: dict[str, Role] = {"fling": "fling", "no fling": "no_fling", "unresolved": "unresolved"}
TIGHT, GAP, MARGIN, RADIUS = 4, 8, 12, 5
"""In pixels: within a group of controls, between groups, round a page, and of a corner."""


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
    no_fling: str
    unresolved: str
    border: str
    hover: str
    selection: str
    """A tint that text of any role can stand on."""
    series: tuple[str, ...]
    """For things told apart only by number."""

    def of(self, role: Role | int, opacity: float = 1.0) -> QColor:
        """A role's colour, or the n-th of the series."""
        color = QColor(self.series[role % len(self.series)] if isinstance(role, int) else getattr(self, role))
        color.setAlphaF(opacity)
        return color


LIGHT = Colors(
    window="#f4f5f7",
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
    good="#007c80",
    check="#9e6a00",
    unusable="#9c1029",
    no_fling="#565d66",
    unresolved="#6b3fb8",
    border="#d0d5db",
    hover="#e7eaee",
    selection="#d9e9f8",
    series=("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#c98a00", "#3fa2dc", "#6f4fa3", "#70757c"),
)
DARK = Colors(
    window="#23272d",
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
    good="#5cdbd3",
    check="#f5c84c",
    unusable="#ff6f61",
    no_fling="#a7aeb7",
    unresolved="#9a7bff",
    border="#3d434c",
    hover="#323840",
    selection="#1f3f5e",
    series=("#56b4e9", "#ff8f3f", "#3ed0a3", "#e39ac4", "#f0e442", "#6c8ff0", "#b79aec", "#a7aeb7"),
)


class Theme(QObject):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.colors = LIGHT
        self._sheet = ""

    def apply(self, *, dark: bool) -> None:
        if self._sheet and self.colors is (DARK if dark else LIGHT):
            return
        self.colors = DARK if dark else LIGHT
        if not self._sheet:
            # The one style that obeys a palette on every system.
            QApplication.setStyle("Fusion")
        QApplication.setPalette(_palette(self.colors))
        self._sheet = _style_sheet(self.colors)
        cast(QApplication, QApplication.instance()).setStyleSheet(self._sheet)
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


def _style_sheet(colors: Colors) -> str:
    folder = FOLDER / "style"
    sheet = Template((folder / "controls.qss").read_text("utf-8"))
    return sheet.substitute(vars(colors), radius=f"{RADIUS}px", folder=folder.as_posix())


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
