"""A finite fault in layers: its scenario on the left, and what comes of it on the right."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QMenu, QMessageBox, QPushButton, QSplitter, QStackedWidget

from engine.errors import FileError
from engine.simulation.circular_scenario import CircularScenario
from engine.simulation.finite.fault_motions import simulate
from engine.simulation.finite.scenario import Scenario
from engine.simulation.finite.simulated_motion import Simulation
from engine.simulation.finite.static_offsets import static_offsets
from engine.simulation.made_records import add_sensor_errors
from engine.simulation.scenario_files import built_in, read_scenario
from engine.study.references import Reference
from engine.support.safe_writing import safe_name
from gui.models.session import Session
from gui.models.shared.jobs import Job
from gui.models.simulation.scenario_draft import ScenarioDraft
from gui.views.simulation.motion_view import MotionView
from gui.views.simulation.plan_view import PlanView
from gui.views.simulation.profile_view import ProfileView
from gui.views.simulation.scenario_editor import ScenarioEditor
from gui.views.widgets.buttons import button
from gui.views.widgets.fields import NumberBox, Parameter
from gui.views.widgets.file_dialogs import ask_file, ask_save_path
from gui.views.widgets.layouts import column, held, row
from gui.views.widgets.message import MessagePane
from gui.views.widgets.tabs import tabbed
from gui.views.widgets.text import plain_label, problem_label

_NOISE = Parameter(
    "Noise", "cm/s²", 0, 100, "Standard deviation of white noise added to each channel", 3, 0.01
)
_TILT = Parameter(
    "Tilt", "°", -5, 5, "The sensor tilts this far towards the east as the shaking goes on", 3, 0.01
)
_SCENARIOS = "Scenarios (*.toml);;All files (*)"
_FLUSH = (0, 0, 0, 0)


class FiniteView(QSplitter):
    circular_opened = Signal(CircularScenario)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        first = read_scenario("strike-slip")
        assert isinstance(first, Scenario)
        self.draft = ScenarioDraft(first, self)
        self._running, self._offsets = Job(self), Job(self)
        session.watch(self._running, "Simulating")
        self.editor = ScenarioEditor(self.draft)
        self.examples = QPushButton("Built in")
        self.examples.setToolTip("Start from a scenario that comes with Flingstep")
        menu = QMenu(self.examples)
        for name in built_in():
            menu.addAction(name, partial(self.open, name))
        self.examples.setMenu(menu)
        self._save = button("Save…", "As a TOML file, which the command line runs too", self.save)
        self.run = button("Run", "Compute the motion at every site", self._run)
        self.send = button(
            "Send to Records", "Every site as a synthetic record, to process like a real one", self._send
        )
        self.noise, self.tilt = NumberBox(_NOISE), NumberBox(_TILT)
        self._name, self._notes, self.stale = (
            plain_label(bold=True),
            plain_label(muted=True, wrap=True),
            problem_label(),
        )
        self.plan, self.motions, self.profile = (
            PlanView(),
            MotionView(session),
            ProfileView(session, self.draft),
        )
        self._traces = QStackedWidget()
        self.tabs = tabbed({"Plan": self.plan, "Traces": self._traces, "Profile": self.profile})
        self._lay_out()
        self.draft.changed.connect(self._follow_draft)
        self._running.busy_changed.connect(self._show_state)
        self._follow_draft()

    def open(self, name: str) -> None:
        try:
            scenario = read_scenario(name)
        except FileError as error:
            self._session.notices.error(str(error))
            return
        if isinstance(scenario, CircularScenario):
            self.circular_opened.emit(scenario)
        else:
            self.draft.load(scenario)

    def save(self) -> bool:
        scenario = self.draft.scenario
        if scenario is None:
            self._session.notices.warn(f"The scenario cannot be saved as it is: {self.draft.problem}.")
            return False
        path = ask_save_path(self, "Save the scenario", f"{safe_name(scenario.name)}.toml", _SCENARIOS)
        try:
            if path is not None:
                self.draft.save(scenario, path)
        except FileError as error:
            self._session.notices.error(str(error))
        return not self.draft.modified

    def may_close(self) -> bool:
        if not self.draft.modified:
            return True
        choice = QMessageBox.StandardButton
        answer = QMessageBox.question(
            self,
            "Flingstep",
            "Save the changes to the scenario?",
            choice.Save | choice.Discard | choice.Cancel,
        )
        return self.save() if answer == choice.Save else answer == choice.Discard

    def _lay_out(self) -> None:
        opener = button("Open…", "A scenario in a TOML file", self._ask_for_file)
        files = row(self._name, None, self.examples, opener, self._save, margins=_FLUSH)
        self.run.setMinimumHeight(32)
        self.addWidget(held(column(files, self._notes, self.editor, self.run, grow=self.editor, margin=8)))
        self._traces.addWidget(
            MessagePane(
                "Nothing has been run yet", "Run the scenario to see its motion.", [("Run", self._run)]
            )
        )
        sending = row(self.stale, "Add noise", self.noise, "and tilt", self.tilt, self.send, grow=self.stale)
        self._traces.addWidget(held(column(self.motions, sending, grow=self.motions)))
        self.addWidget(self.tabs)
        self.setStretchFactor(1, 1)
        self.setChildrenCollapsible(False)
        self.setSizes([470, 890])

    def _ask_for_file(self) -> None:
        if path := ask_file(self, "Open a scenario", _SCENARIOS):
            self.open(str(path))

    def _follow_draft(self) -> None:
        scenario = self.draft.scenario
        self._name.setText(self.draft.data.get("name", ""))
        self._notes.setText(self.draft.data.get("notes", ""))
        self._offsets.cancel()
        self.plan.table.hide()
        if scenario is not None:
            self.plan.show_scenario(scenario)
            work, show = partial(static_offsets, scenario), partial(self.plan.show_offsets, scenario)
            self._offsets.submit(work, show, self.editor.problem.setText)
        self._show_state()

    def _show_state(self) -> None:
        scenario, shown = self.draft.scenario, self.motions.simulation
        self.run.setEnabled(scenario is not None and not self._running.busy)
        self.run.setText("Running…" if self._running.busy else "Run")
        self._save.setEnabled(scenario is not None)
        self.stale.setText(
            "From before your edits: run again." if shown and shown.scenario != scenario else ""
        )

    def _run(self) -> None:
        if self.draft.scenario is not None and not self._running.busy:
            self._running.submit(partial(simulate, self.draft.scenario), self._show_simulation)

    def _show_simulation(self, simulation: Simulation) -> None:
        self._traces.setCurrentIndex(1)
        self.tabs.setCurrentWidget(self._traces)
        self.motions.show_simulation(simulation)

    def _send(self) -> None:
        sites = self.motions.simulation.sites if self.motions.simulation else ()
        errors = {"noise_cm_s2": self.noise.value(), "tilt_deg": self.tilt.value()}
        records = [replace(each.record(), station=f"{each.station} (simulated)") for each in sites]
        self._session.add_synthetic(
            *(add_sensor_errors(each, seed=seed, **errors) for seed, each in enumerate(records))
        )
        truths = [
            Reference("simulated", r.station, *s.offset_cm.tolist())
            for r, s in zip(records, sites, strict=True)
        ]
        replaced = {(each.source, each.station) for each in truths}
        kept = [each for each in self._session.references if (each.source, each.station) not in replaced]
        self._session.set_references([*kept, *truths], "Add the simulated offsets")
        self._session.notices.info("The true offsets stand beside the recovered ones in the Summary tab.")
