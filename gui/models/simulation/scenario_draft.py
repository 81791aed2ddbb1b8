"""A scenario as it is being edited, which need not be valid at every moment."""

from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoStack

from engine.simulation.finite.scenario import Scenario
from engine.simulation.scenario_files import scenario_data, write_scenario
from engine.support.json_values import from_data
from gui.models.shared.commands import SetValue

Data = dict[str, Any]


class ScenarioDraft(QObject):
    changed = Signal()

    def __init__(self, scenario: Scenario, parent: QObject) -> None:
        super().__init__(parent)
        self.undo = QUndoStack(self)
        self.scenario: Scenario | None = scenario
        """None while `problem` says what is wrong with the data."""
        self.problem = ""
        self.data = scenario_data(scenario)
        self._safe = [self.data]
        """States that a file holds."""

    @property
    def modified(self) -> bool:
        return self.data not in self._safe

    def load(self, scenario: Scenario) -> None:
        self._safe.append(scenario_data(scenario))
        self.edit(self._safe[-1], f"Open {scenario.name}")

    def save(self, scenario: Scenario, path: Path) -> None:
        """Raises WriteError."""
        write_scenario(scenario, path)
        self._safe.append(self.data)

    def edit(self, data: Data, text: str = "Edit the scenario") -> None:
        if data != self.data:
            self.undo.push(SetValue(text, self._assign, self.data, data))

    def _assign(self, data: Data) -> None:
        self.data = data
        try:
            self.scenario, self.problem = from_data(Scenario, data), ""
        except ValueError as error:
            self.scenario, self.problem = None, str(error)
        self.changed.emit()
