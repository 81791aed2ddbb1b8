"""The row under the menus: the commands used most, and the workspaces."""

from collections.abc import Sequence

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QFrame, QMenu, QTabBar, QToolButton

from gui.models.session import Session
from gui.models.shared.display_units import display_units, on_units_change
from gui.views.theme import GAP, Colors, styled
from gui.views.widgets.icons import icon, icon_button, set_icon
from gui.views.widgets.layouts import row
from gui.views.window.menus import Menus
from gui.views.window.workspaces import Workspace

_STYLE = """
#toolbar {{ background: {c.window}; border-bottom: 1px solid {c.border}; }}
#divider {{ background: {c.border}; }}
QToolButton {{ padding: 3px 5px; }}
QTabBar {{ background: {c.hover}; border-radius: 7px; }}
QTabBar::tab {{ color: {c.muted}; margin: 2px; padding: 3px 6px 3px 10px; }}
QTabBar::tab {{ border: 1px solid transparent; border-radius: 5px; }}
QTabBar::tab:hover {{ color: {c.text}; }}
QTabBar::tab:selected {{ color: {c.accent}; background: {c.background}; border-color: {c.border}; }}
"""
_CHOOSER_WIDTH = 124
"""Fixed, so that another name or unit moves no tab."""


class Toolbar(QFrame):
    def __init__(self, menus: Menus, session: Session, workspaces: Sequence[Workspace]) -> None:
        super().__init__()
        self._session, self._workspaces = session, workspaces
        self.buttons = {
            "Open": _menu_button("folder", "Open records, a folder or a study", "Open", menus.opening),
            "Save": _action_button(menus.actions["Save study"], "save", "Save"),
            "Undo": _action_button(menus.actions["Undo"], "undo"),
            "Redo": _action_button(menus.actions["Redo"], "redo"),
            "Export": _action_button(menus.actions["Export motions"], "export", "Export"),
            "Report": _action_button(menus.actions["Save QC report"], "report", "Report"),
            "Units": _menu_button("ruler", "The units on show. Exports have their own", "Units", menus.units),
            "Reviewer": icon_button("person", "Who signs the report", "Reviewer"),
        }
        self.tabs = QTabBar(drawBase=False, expanding=False, usesScrollButtons=False)
        self.tabs.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        for number, each in enumerate(workspaces, 1):
            self.tabs.setTabToolTip(self.tabs.addTab(each.name), f"{each.tip} (Ctrl+{number})")
        for name, each_button in self.buttons.items():
            # Keys stay with the list and the plots. The menus offer the same commands.
            each_button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            each_button.setIconSize(QSize(16, 16) if name in ("Units", "Reviewer") else QSize(20, 20))
        opening, save, undo, redo, export, report, units, reviewer = self.buttons.values()
        units.setFixedWidth(_CHOOSER_WIDTH)
        reviewer.setFixedWidth(_CHOOSER_WIDTH)
        reviewer.clicked.connect(menus.actions["Reviewer"].trigger)
        left = (opening, save, _divider(), undo, redo, _divider(), export, report)
        layout = row(*left, None, self.tabs, None, units, reviewer, margins=(GAP, 1, GAP, 5))
        layout.setSpacing(3)
        self.setLayout(layout)
        self.setObjectName("toolbar")
        styled(self, self._restyle)
        self.tabs.currentChanged.connect(self._show_icons)
        session.reviewer.changed.connect(self._show_choices)
        on_units_change(self, self._show_choices)
        self._show_choices()

    def _restyle(self, colors: Colors) -> None:
        self.setStyleSheet(_STYLE.format(c=colors))
        self._show_icons()

    def _show_icons(self) -> None:
        for place, each in enumerate(self._workspaces):
            self.tabs.setTabIcon(
                place, icon(each.icon, "accent" if place == self.tabs.currentIndex() else "muted")
            )

    def _show_choices(self) -> None:
        units = display_units()
        self.buttons["Units"].setText(f"{units.acceleration.symbol}, {units.displacement.symbol}")
        name = self.fontMetrics().elidedText(
            self._session.reviewer.value or "Reviewer…", Qt.TextElideMode.ElideRight, _CHOOSER_WIDTH - 42
        )
        self.buttons["Reviewer"].setText(name.replace("&", "&&"))


def _action_button(action: QAction, name: str, text: str = "") -> QToolButton:
    set_icon(action, name)
    made = QToolButton(autoRaise=True)
    if text:
        action.setIconText(text)
        action.setToolTip(f"{action.text().rstrip('…')} ({action.shortcut().toString()})")
        made.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    made.setDefaultAction(action)
    return made


def _menu_button(name: str, tip: str, text: str, menu: QMenu) -> QToolButton:
    made = icon_button(name, tip, text)
    made.setMenu(menu)
    made.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    # The pointer leaves while the menu has it, so the button would stay lit.
    menu.aboutToHide.connect(lambda: made.setAttribute(Qt.WidgetAttribute.WA_UnderMouse, on=False))
    return made


def _divider() -> QFrame:
    line = QFrame()
    line.setObjectName("divider")
    line.setFixedSize(1, 18)
    return line
