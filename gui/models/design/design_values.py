"""What the study stores for design, as undoable values."""

from dataclasses import replace

from engine.design.structure_response import ResponseChoice
from engine.study.entry import Entry
from engine.study.workspaces import design_inputs
from engine.study.workspaces.design_inputs import (
    MotionChoice,
    Motions,
    SuiteChoice,
    SupportChoice,
    choice_for,
)
from gui.models.session import Session
from gui.models.shared.study_values import StudyValue


class DesignValues:
    def __init__(self, session: Session) -> None:
        self._records = session.records
        self.motions: StudyValue[Motions] = session.stored(design_inputs.MOTIONS, Motions, ())
        self.response = session.stored(design_inputs.RESPONSE, ResponseChoice, ResponseChoice())
        self.suite = session.stored(design_inputs.SUITE, SuiteChoice, SuiteChoice())
        self.supports = session.stored(design_inputs.SUPPORTS, SupportChoice, SupportChoice())
        self.loop_period = session.remembered("design loop period", float, 4.0)

    def choice(self, entry: Entry) -> MotionChoice:
        return choice_for(self.motions.value, entry.id)

    def put(self, text: str, *choices: MotionChoice) -> None:
        by_id = {each.entry_id: each for each in (*self.motions.value, *choices)}
        self.motions.set(
            tuple(each for each in by_id.values() if each != MotionChoice(entry_id=each.entry_id)), text
        )

    def usable(self) -> list[Entry]:
        return [entry for entry in self._records if entry.review != "rejected" and entry.format]

    def members(self) -> list[Entry]:
        """One that is removed or rejected comes back to the suite with its undo."""
        return [entry for entry in self.usable() if entry.id in self.suite.value.members]

    def set_members(self, ids: list[str], text: str) -> None:
        self.suite.set(replace(self.suite.value, members=tuple(ids)), text)
