"""The finite fault and the circular one."""

from PySide6.QtWidgets import QTabWidget, QWidget

from engine.simulation.circular_scenario import CircularScenario
from gui.models.session import Session
from gui.views.simulation.circular_view import CircularView
from gui.views.simulation.finite_view import FiniteView
from gui.views.widgets.tabs import underlined


class SimulationWorkspace(QTabWidget):
    def __init__(self, session: Session) -> None:
        super().__init__(documentMode=True)
        underlined(self.tabBar())
        self.finite, self.circular = FiniteView(session), CircularView()
        self.undo = self.finite.draft.undo
        self.addTab(self.finite, "Finite fault in layers")
        self.addTab(self.circular, "Circular fault")
        self.finite.circular_opened.connect(self._show_circular)

    @property
    def picture(self) -> QWidget | None:
        return self.circular if self.currentWidget() is self.circular else self.finite.tabs.currentWidget()

    def may_close(self) -> bool:
        return self.finite.may_close()

    def _show_circular(self, scenario: CircularScenario) -> None:
        self.circular.show_fault(scenario.circular, scenario.distances_m[0])
        self.setCurrentWidget(self.circular)
