"""Tabs over pages."""

from collections.abc import Mapping

from PySide6.QtWidgets import QTabBar, QTabWidget, QWidget

from gui.views.theme import styled

_STYLE = """
QTabBar::tab {{ padding: 4px 9px; border: none; border-bottom: 3px solid transparent; }}
QTabBar::tab:hover {{ border-color: {colors.grid}; }}
QTabBar::tab:selected {{ color: {colors.accent}; border-color: {colors.accent}; }}
"""


def underlined(bar: QTabBar) -> QTabBar:
    """Narrower than the style's own tabs, and plainer about which one is chosen."""
    bar.setExpanding(False)
    bar.setDrawBase(False)
    styled(bar, lambda colors: bar.setStyleSheet(_STYLE.format(colors=colors)))
    return bar


def tabbed(pages: Mapping[str, QWidget]) -> QTabWidget:
    tabs = QTabWidget(documentMode=True)
    underlined(tabs.tabBar())
    for name, page in pages.items():
        tabs.addTab(page, name)
    return tabs
