"""Step 3: the baseline correction."""

from functools import partial

from engine.motion.aligned import COMPONENTS
from engine.processing.baseline import METHOD_DESCRIPTIONS, METHOD_LABELS
from engine.processing.baseline.bandpass import default_band_hz
from engine.processing.recipe import BaselineMethod
from engine.processing.result import Result
from gui.models.session import Session
from gui.models.shared.commands import Changes
from gui.views.steps.section import Section, centimetres, seconds
from gui.views.widgets.fields import ChoiceBox, Parameter
from gui.views.widgets.text import plain_label

_TIMES_TIP = "Times t1 and t2 of a two-time correction. Once set, they replace the method for {}."


class BaselineSection(Section):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "3  Baseline")
        self.method = ChoiceBox(
            METHOD_LABELS, "How the drift is removed; compare them in the Methods tab", METHOD_DESCRIPTIONS
        )
        self.add_row("Method", self.method)
        self.horizontal = self.add_field(
            seconds("Horiz. t1, t2", _TIMES_TIP.format("both horizontals")),
            "baseline.horizontal_times_s",
            pair=True,
        )
        self.vertical = self.add_field(
            seconds("Up t1, t2", _TIMES_TIP.format("the vertical")), "baseline.vertical_times_s", pair=True
        )
        self.known = [
            self.add_field(
                centimetres(name.capitalize(), f"The {name} offset from GNSS or a survey"),
                partial(self._known_changes, row),
            )
            for row, name in enumerate(COMPONENTS)
        ]
        self.band = self.add_field(
            Parameter("Corners", "Hz", 0.001, 1000.0, "Low and high corner of the filter", 3, 0.01),
            "baseline.band_hz",
            pair=True,
        )
        self._note = plain_label(muted=True, wrap=True)
        self.form.addRow(self._note)
        self.method.chosen.connect(self._choose_method)

    def show_result(self, result: Result) -> None:
        choice, correction = result.recipe.baseline, result.correction
        own_route = result.wavelet is not None
        method = None if own_route else choice.method
        self.method.show_choice(choice.method)
        self.form.setRowVisible(self.method, not own_route)
        for field, times, chosen in (
            (self.horizontal, correction.horizontal_times_s, choice.horizontal_times_s),
            (self.vertical, correction.vertical_times_s, choice.vertical_times_s),
        ):
            self.form.setRowVisible(field, method not in (None, "bandpass"))
            field.show_value(times, automatic=chosen is None)
        for field, known, offset in zip(self.known, choice.known_offset_cm, result.offset_cm, strict=True):
            self.form.setRowVisible(field, method == "known-offset")
            field.show_value(offset if known is None else known, automatic=known is None)
        self.form.setRowVisible(self.band, method == "bandpass")
        self.band.show_value(
            choice.band_hz or default_band_hz(result.motion), automatic=choice.band_hz is None
        )
        by_hand = method != "manual" and (choice.horizontal_times_s or choice.vertical_times_s)
        self._note.setText(
            "The wavelet model removes its own baseline." if own_route else "Your times replace the method."
        )
        self.form.setRowVisible(self._note, own_route or bool(by_hand))

    def _choose_method(self, method: BaselineMethod) -> None:
        self.current.edit(f"Use {METHOD_LABELS[method]}", method_changes(method))

    def _known_changes(self, row: int, offset_cm: object) -> Changes:
        known: list[object] = list(self.current.recipe.baseline.known_offset_cm)
        known[row] = offset_cm
        return {"baseline.known_offset_cm": tuple(known)}


def method_changes(method: BaselineMethod) -> Changes:
    """Times set by hand would hide the method chosen, so they go unless it is the manual one."""
    freed = (
        {} if method == "manual" else {"baseline.horizontal_times_s": None, "baseline.vertical_times_s": None}
    )
    return {"baseline.method": method, **freed}
