"""Step 5: the direction that the dynamic motion is rotated to."""

from engine.processing.result import Result
from gui.models.session import Session
from gui.models.shared.number_words import measure
from gui.views.steps.section import Section, degrees


class OutputSection(Section):
    choices = ("output_azimuth_deg",)

    def __init__(self, session: Session) -> None:
        super().__init__(session, "5  Output direction")
        tip = "The dynamic motion is rotated to this azimuth; automatically, to that of its peak velocity"
        self.azimuth = self.add_field(degrees("Azimuth", tip), "output_azimuth_deg")

    def gist(self, result: Result) -> str:
        return measure(result.output_azimuth_deg, "°", 0) if result.motion.frame.has_azimuths else ""

    def show_result(self, result: Result) -> None:
        self.body.setEnabled(result.motion.frame.horizontals == 2)
        self.azimuth.show_value(result.output_azimuth_deg, automatic=result.recipe.output_azimuth_deg is None)
