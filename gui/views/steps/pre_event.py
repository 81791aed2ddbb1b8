"""Step 1: the part of the file to use, and the window whose mean is removed."""

from engine.processing.result import Result
from gui.models.session import Session
from gui.views.steps.section import Section, seconds
from gui.views.widgets.text import plain_label


class PreEventSection(Section):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "1  Pre-event mean")
        self.trim = self.add_field(
            seconds("Trim", "The part of the file that is processed"), "trim_s", pair=True
        )
        self.pre_event = self.add_field(
            seconds("Pre-event", "The mean over this window is removed from the whole record"),
            "pre_event_s",
            pair=True,
        )
        self._note = plain_label("Already filtered, so no mean is removed.", muted=True, wrap=True)
        self.form.addRow(self._note)

    def show_result(self, result: Result) -> None:
        self.form.setRowVisible(self._note, result.already_processed and result.recipe.pre_event_s is None)
        self.trim.show_value(result.windows.trim_s, automatic=result.recipe.trim_s is None)
        self.pre_event.show_value(result.windows.pre_event_s, automatic=result.recipe.pre_event_s is None)
