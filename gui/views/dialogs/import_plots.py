"""The samples of a file that is being asked about, a plot to a channel."""

import html

from PySide6.QtWidgets import QWidget

from engine.motion.record import GRAVITY_CM_S2
from engine.motion.units import CM_S2_PER_UNIT
from gui.models.dialogs.import_sketch import Sketch
from gui.models.shared.display_units import Unit, display_units
from gui.models.shared.number_words import significant
from gui.views.plotting.plots import AXIS_WIDTH, PlotPane
from gui.views.widgets.layouts import column
from gui.views.widgets.text import plain_label

COMMON_UNITS = {"g": "g", "m/s2": "m/s²", "cm/s2": "cm/s²"}


class ImportPlots(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._pane = PlotPane()
        self._plots = [self._pane.add_plot(place) for place in range(3)]
        self.curves = [plot.trace("corrected") for plot in self._plots]
        for plot in self._plots:
            plot.getAxis("left").setWidth(AXIS_WIDTH + 24)
            plot.setMouseEnabled(x=False, y=False)
            plot.hideButtons()
        self.peaks = plain_label(wrap=True)
        self.peaks.setFixedHeight(3 * self.fontMetrics().lineSpacing())
        column(self._pane, self.peaks, grow=self._pane, on=self)

    def show_sketch(self, sketch: Sketch) -> None:
        unit = display_units().acceleration if sketch.calibrated else Unit("")
        for place, (plot, curve) in enumerate(zip(self._plots, self.curves, strict=True)):
            plot.setVisible(place < len(sketch.traces))
            if place >= len(sketch.traces):
                curve.show_nothing()
                continue
            time, values = sketch.traces[place]
            curve.show_samples(time, unit.shown(values))
            plot.set_title(html.escape(f"{sketch.names[place]}, peak {unit.text(sketch.peaks[place])}"))
            plot.set_axis_label("left", unit.symbol or "As in the file")
            last = place == len(sketch.traces) - 1
            plot.set_axis_label("bottom", ("Time (s)" if sketch.timed else "Sample") if last else "")
        self.peaks.setText(" ".join([_size(sketch), *sketch.warnings]) if sketch.traces else "")
        self.peaks.setToolTip("\n".join(map(html.escape, sketch.warnings)))


def _size(sketch: Sketch) -> str:
    """What lets an engineer see that a unit or an interval is wrong."""
    peak = max(sketch.peaks)
    lasts = f" The record lasts {significant(float(sketch.traces[0][0][-1]), 's')}." if sketch.timed else ""
    if sketch.calibrated:
        return f"The largest peak is {significant(peak / GRAVITY_CM_S2, 'g')}.{lasts}"
    readings = (
        f"{significant(peak * CM_S2_PER_UNIT[unit] / GRAVITY_CM_S2, 'g')} if in {name}"
        for unit, name in COMMON_UNITS.items()
    )
    return f"The largest peak is {'; '.join(readings)}.{lasts}"
