"""The wavelet method's choices."""

from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from engine.processing.recipe import WaveletChoice
from gui.models.records.current import CurrentRecord
from gui.views.steps.section import seconds
from gui.views.widgets.fields import AutoField, ChoiceBox, Parameter
from gui.views.widgets.layouts import row

if TYPE_CHECKING:
    from engine.processing.fling.wavelet import WaveletSeparation

_LEVEL = Parameter("Level", "", 1, 24, "Level L keeps 0 to fs / 2^(L+1) in the low band", 0, 1)
_THRESHOLD = Parameter(
    "Threshold", "cm/s²", 0, 1000, "Low-band acceleration below this is noise", 3, 0.01, in_display_units=True
)


class WaveletControls(QWidget):
    def __init__(self, current: CurrentRecord) -> None:
        from engine.processing.fling.wavelet_bands import DEFAULT_WAVELET, wavelet_names

        super().__init__()
        self._current, self._zero_name = current, "horizontal_zero_s"
        self.wavelet = ChoiceBox(
            {name: name for name in wavelet_names()}, f"The paper's is {DEFAULT_WAVELET}"
        )
        self.level, self.threshold = AutoField(_LEVEL), AutoField(_THRESHOLD)
        self.zero = AutoField(seconds("Zeroing time", "The low band is at rest from this time on"))
        self.level.boxes[0].setMinimumWidth(44)
        self.zero.boxes[0].setMinimumWidth(80)
        self.threshold.boxes[0].setMinimumWidth(105)
        parts = (self.wavelet, "Level", self.level, "Threshold", self.threshold, "Zeroed", self.zero)
        self.setLayout(row(*parts, margins=(0, 0, 0, 0)))
        self.wavelet.chosen.connect(
            lambda name: self._set("wavelet", None if name == DEFAULT_WAVELET else name)
        )
        self.level.edited.connect(lambda level: self._set("level", level and int(level)))
        self.threshold.edited.connect(lambda value: self._set("threshold_cm_s2", value))
        self.zero.edited.connect(lambda value: self._set(self._zero_name, value))

    def show_separation(self, choice: WaveletChoice, found: "WaveletSeparation", *, vertical: bool) -> None:
        self._zero_name = "vertical_zero_s" if vertical else "horizontal_zero_s"
        self.wavelet.show_choice(found.wavelet)
        for field, name in (
            (self.level, "level"),
            (self.threshold, "threshold_cm_s2"),
            (self.zero, self._zero_name),
        ):
            field.show_value(getattr(found, name), automatic=getattr(choice, name) is None)

    def _set(self, name: str, value: object) -> None:
        self._current.edit("Adjust the wavelet method", {f"wavelet.{name}": value})
