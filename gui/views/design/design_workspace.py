"""The record and its design on the left, and what follows from them in tabs."""

from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from gui.models.design.designer import Designer
from gui.models.session import Session
from gui.views.design.design_panel import DesignPanel
from gui.views.design.pages.inelastic_page import InelasticPage
from gui.views.design.pages.motion_page import MotionPage
from gui.views.design.pages.sliding_page import SlidingPage
from gui.views.design.pages.suite_page import SuitePage
from gui.views.design.pages.supports_page import SupportsPage
from gui.views.widgets.layouts import FLUSH, row
from gui.views.widgets.lazy import LazyPage
from gui.views.widgets.tabs import tabbed

_PAGES = {
    "Motion": MotionPage,
    "Inelastic spectra": InelasticPage,
    "Sliding block": SlidingPage,
    "Suite": SuitePage,
    "Supports": SupportsPage,
}


class DesignWorkspace(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        designer = self.designer = Designer(session)
        self.panel = DesignPanel(designer)
        self.pages = {
            name: LazyPage(lambda kind=kind: kind(designer))  # type: ignore[misc]
            for name, kind in _PAGES.items()
        }
        self.tabs = tabbed(self.pages)
        self.setLayout(row(self.panel, self.tabs, grow=self.tabs, margins=FLUSH, spacing=0))
        self._shown = session.remembered("design tab", int, 0)
        self.tabs.setCurrentIndex(self._shown.value)
        self._shown.changed.connect(lambda: self.tabs.setCurrentIndex(self._shown.value))
        self.tabs.currentChanged.connect(self._shown.set)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.designer.set_active(True)

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        self.designer.set_active(False)
