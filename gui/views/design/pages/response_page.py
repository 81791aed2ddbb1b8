"""What the inelastic and sliding tabs share: one direction of the motion, with its fling and without."""

from typing import Any

from engine.design.design_limits import DesignError
from engine.design.structure_response import Along, along
from gui.models.design.design_words import WITH, WITHOUT, direction_words
from gui.models.design.designer import Designer
from gui.views.design.pages.design_page import DesignPage
from gui.views.plotting.legend import key
from gui.views.plotting.plots import AXIS_WIDTH, Plot
from gui.views.theme import Role
from gui.views.widgets.fields import ChoiceBox, NumberBox, Parameter

ROLES: tuple[Role, Role] = ("corrected", "dynamic")
_DIRECTIONS = {
    "fling": "Along the fling",
    "across": "Across the fling",
    "east": "East",
    "north": "North",
    "up": "Up",
    "azimuth": "Azimuth",
}
_AZIMUTH = Parameter("Azimuth", "°", 0, 360, "Clockwise from north", 0, 5, wraps=True)


class ResponsePage(DesignPage):
    def __init__(self, designer: Designer) -> None:
        super().__init__(designer)
        self.direction = ChoiceBox(_DIRECTIONS, "Without a fling, that of the peak velocity stands in for it")
        self.azimuth, self.key = NumberBox(_AZIMUTH), key(*zip(ROLES, (WITH, WITHOUT), strict=True))
        self.direction.chosen.connect(lambda chosen: self._turn(chosen, self.azimuth.value()))
        self.azimuth.edited.connect(lambda value: self._turn("azimuth", value))
        self._along: tuple[object, Along] | None = None

    def figure_title(self) -> str:
        where = f", {direction_words(self._along[1].azimuth_deg)}" if self._along else ""
        return super().figure_title() + where

    def change(self, text: str, **changes: Any) -> None:
        self.designer.change(self.values.response, text, changes)

    def present_direction(self) -> Along | None:
        """The same object for as long as it holds. If there is none, the page says why."""
        choice = self.values.response.value
        self.direction.show_choice(choice.direction)
        if (motion := self.present_motion()) is None:
            return None
        if self.designer.dragging:
            self.wait()
            return None
        asked = (motion, choice.direction, choice.azimuth_deg)
        try:
            if self._along is None or self._along[0] != asked:
                self._along = (asked, along(motion, choice))
        except DesignError as error:
            self.say("This cannot be computed", str(error))
            return None
        self.azimuth.setEnabled(choice.direction != "up")
        self.azimuth.show_value(self._along[1].azimuth_deg or 0.0)
        return self._along[1]

    def pair_on(self, plot: Plot, width: float = 2) -> list[Any]:
        """The curve with the fling lies on top."""
        plot.getAxis("left").setWidth(AXIS_WIDTH + 4)
        plot.hideButtons()
        return [plot.curve(role, width=width) for role in ROLES[::-1]][::-1]

    def _turn(self, direction: str, azimuth_deg: float) -> None:
        self.change("Choose the direction of the response", direction=direction, azimuth_deg=azimuth_deg)
