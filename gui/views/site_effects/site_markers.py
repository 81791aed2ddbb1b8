"""Sites on a plot, marked by their side of the fault."""

from collections.abc import Callable, Iterable

import numpy as np
from PySide6.QtWidgets import QLabel, QWidget

from engine.faults import Side
from engine.site_effects.hanging_wall import Survey
from engine.support.arrays import FloatArray
from gui.models.shared.wording import measure
from gui.views.theme import Colors, Role, styled
from gui.views.widgets.plan import Markers
from gui.views.widgets.plots import Plot
from gui.views.widgets.text import plain_tip

_STYLES: dict[Side, tuple[Role, str, int, str]] = {
    Side.NEUTRAL: ("raw", "o", 6, "●"),
    Side.FOOTWALL: ("dynamic", "s", 6, "■"),
    Side.HANGING_WALL: ("fling", "t1", 11, "▲"),
}


class SiteMarkers:
    def __init__(self, plot: Plot, pick: Callable[[int], None]) -> None:
        self.by_side = {side: Markers(plot, *style[:3]) for side, style in _STYLES.items()}
        for markers in self.by_side.values():
            markers.picked.connect(pick)

    def show_sites(
        self, placed: Survey, x: FloatArray, y: FloatArray, only: Iterable[int] | None = None
    ) -> None:
        drawn = [int(index) for index in (np.flatnonzero(np.isfinite(x + y)) if only is None else only)]
        for side, markers in self.by_side.items():
            own = [index for index in drawn if placed.sides[index] is side]
            markers.show_points(x[own], y[own], {index: describe(placed, index) for index in own})


def describe(placed: Survey, index: int) -> str:
    rrup, drms = placed.distances.rrup_km[index], placed.distances.drms_km[index]
    name = f"{placed.sites.sites[index].station}, {placed.sides[index]}"
    return plain_tip(name, f"Drup {measure(rrup, 'km')}, Drms {measure(drms, 'km')}")


def side_key() -> QWidget:
    label = QLabel()

    def restyle(colors: Colors) -> None:
        entries = (
            f"<span style='color:{colors.of(style[0]).name()}'>{style[3]}</span> {side.capitalize()}"
            for side, style in reversed(_STYLES.items())
        )
        label.setText("&nbsp;&nbsp;&nbsp;".join(entries))

    styled(label, restyle)
    return label
