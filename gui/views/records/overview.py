"""The whole file in one strip, with the trim window."""

from functools import partial

from engine.motion.aligned import EAST, NORTH, UP
from engine.processing.result import Result
from gui.models.records.current import CurrentRecord
from gui.views.widgets.handles import DragSpan
from gui.views.widgets.plots import AXIS_WIDTH, PlotPane


class Overview(PlotPane):
    def __init__(self, current: CurrentRecord) -> None:
        super().__init__()
        self.setFixedHeight(round(3.4 * self.fontMetrics().height()))
        self.plot = self.add_plot(left="Trim")
        self.plot.setMouseEnabled(False, False)
        self.plot.hideButtons()
        self.plot.getAxis("left").setTicks([[]])
        self.plot.getAxis("left").setWidth(AXIS_WIDTH)
        self.plot.getAxis("bottom").setStyle(maxTickLevel=0)
        self._curves = {row: self.plot.trace("muted") for row in (EAST, NORTH, UP)}
        self.plot.keep_as_pictures(*self._curves.values())
        self._shown: object = None
        self.trim = DragSpan(
            self.plot, "Trim window: only this part of the file is processed.", role="accent"
        )
        self.trim.dragged.connect(lambda span_s: current.drag({"trim_s": span_s}))
        self.trim.dropped.connect(partial(current.end_drag, "Trim the record"))

    def show_result(self, result: Result) -> None:
        whole = result.untrimmed
        if whole is not self._shown:
            self._shown = whole
            centred, time_s = whole.demeaned((whole.start_s, whole.end_s)), whole.time_s
            self.plot.setXRange(whole.start_s, whole.end_s, padding=0.01)
            for row, curve in self._curves.items():
                curve.show_samples(time_s, centred.acceleration[row])
        self.trim.show_span(result.windows.trim_s, (whole.start_s, whole.end_s))
