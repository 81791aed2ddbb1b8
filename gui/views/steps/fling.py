"""Step 4: the fling model, and the tanh step's parameters."""

from functools import partial

from PySide6.QtWidgets import QHBoxLayout, QWidget

from engine.processing.recipe import FlingModel
from engine.processing.result import Result
from gui.models.records.edited_step import LABELS, EditedStep
from gui.models.session import Session
from gui.models.shared.commands import Changes
from gui.views.steps.section import Section, centimetres, seconds
from gui.views.widgets.fields import ChoiceBox, Parameter
from gui.views.widgets.text import plain_label

_MODELS: dict[FlingModel, str] = {"tanh": "Tanh step", "wavelet": "Wavelet", "none": "None (keep the fling)"}
_PRESENCE = {None: "If significant", True: "Always fit", False: "No step"}


class FlingSection(Section):
    def __init__(self, session: Session, edited: EditedStep) -> None:
        super().__init__(session, "4  Fling removal")
        self._edited = edited
        self.model = ChoiceBox(_MODELS, "The fling that is removed and exported")
        self.component = ChoiceBox(LABELS, "The step that the boxes below belong to")
        self.presence = ChoiceBox(_PRESENCE, "Whether a step is fitted to this component")
        self._which = QWidget()
        row = QHBoxLayout(self._which)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(2)
        row.addWidget(self.component)
        row.addWidget(self.presence)
        self.add_row("Model", self.model)
        self.add_row("Step", self._which)
        parameters = {
            "amplitude_cm": centimetres("Amplitude", "D, along the fling direction or up"),
            "center_s": seconds("Centre", "tc, the time when half of the step is done"),
            "width_s": Parameter("Width", "s", 0.01, 1e4, "w; the 10–90 % rise time is 2.197 w"),
            "window_s": seconds("Fit window", "The part of the displacement that the step is fitted to"),
        }
        self.fields = {
            name: self.add_field(parameter, partial(self._changes, name), pair=name == "window_s")
            for name, parameter in parameters.items()
        }
        self._note = plain_label(muted=True, wrap=True)
        self.form.addRow(self._note)
        self.model.chosen.connect(lambda model: self.current.edit("Choose the fling model", {"fling": model}))
        self.component.chosen.connect(edited.choose)
        self.presence.chosen.connect(
            lambda present: self.current.edit("Choose whether to fit", edited.changes(present=present))
        )

    def show_result(self, result: Result) -> None:
        choice, outcome = self._edited.choice(result.recipe), self._edited.outcome(result)
        fit = None if outcome is None else outcome.fit
        self.model.show_choice(result.recipe.fling)
        self.component.show_choice(self._edited.vertical)
        self.presence.show_choice(choice.present)
        self.form.setRowVisible(self._which, outcome is not None)
        for name, field in self.fields.items():
            self.form.setRowVisible(field, fit is not None)
            if fit is not None:
                value = fit.window_s if name == "window_s" else getattr(fit.step, name)
                field.show_value(value, automatic=getattr(choice, name) is None)
        if outcome is not None:
            self._note.setText(f"No step is fitted: {outcome.why_none}.")
        else:
            self._note.setText(
                "Adjust it in the Wavelet tab." if result.wavelet else "The dynamic motion keeps the fling."
            )
        self.form.setRowVisible(self._note, fit is None)

    def _changes(self, name: str, value: object) -> Changes:
        return self._edited.changes(**{name: value})
