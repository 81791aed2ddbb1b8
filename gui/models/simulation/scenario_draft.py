"""The study's scenario as it is being edited, which need not be valid at every moment."""

from typing import Any

from PySide6.QtCore import QObject, Signal

from engine.simulation.finite.scenario import Scenario
from engine.simulation.scenario_files import read_scenario, scenario_data
from engine.support.json_values import from_data
from gui.models.session import Session

Data = dict[str, Any]


class ScenarioDraft(QObject):
    changed = Signal()
    replaced = Signal()
    """Before `changed`, when the scenario is another one and not an edit of the last."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        first = read_scenario("strike-slip")
        assert isinstance(first, Scenario)
        self._first = scenario_data(first)
        self._stored = session.stored("scenario", Data, Data())
        self.data: Data = {}
        self.scenario: Scenario | None = None
        """None while `problem` says what is wrong with the data."""
        self.problem = ""
        self._stored.changed.connect(self._follow)
        session.study_replaced.connect(self._announce)
        self._follow()

    def load(self, scenario: Scenario) -> None:
        self.edit(scenario_data(scenario), f"Open {scenario.name}")

    def edit(self, data: Data, text: str = "Edit the scenario") -> None:
        if data != self.data:
            self._stored.set(data, text)

    def _follow(self) -> None:
        name, self.data = self.data.get("name"), self._stored.value or self._first
        try:
            self.scenario, self.problem = from_data(Scenario, self.data), ""
        except ValueError as error:
            self.scenario, self.problem = None, str(error)
        if name != self.data.get("name"):
            self.replaced.emit()
        self.changed.emit()

    def _announce(self) -> None:
        self.replaced.emit()
        self.changed.emit()
