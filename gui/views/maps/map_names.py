"""The names of a map's places: where each goes, and drawing it there."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from PySide6.QtCore import QRectF

from gui.views.figures.ink import Ink
from gui.views.maps.label_placement import Room

_MOST_WRITTEN, _MOST_TRIED = 60, 250
_SIZE_PX, _LONGEST_PX = 10, 130


@dataclass(frozen=True)
class Name:
    text: str
    at: complex
    """The place's pixel, as x + iy."""
    radius: float
    selected: bool
    box: QRectF | None = None
    has_leader: bool = False

    def shifted(self, by: complex) -> "Name":
        return replace(self, at=self.at + by, box=self.box and self.box.translated(by.real, by.imag))


def placed_names(ink: Ink, names: Sequence[Name], room: Room) -> Iterator[Name]:
    """Those that find room. The selected one has first choice."""
    # Two sensors of one station share a name.
    distinct: dict[tuple[str, int, int], Name] = {}
    for name in sorted(names, key=lambda each: not each.selected)[:_MOST_TRIED]:
        distinct.setdefault((name.text, round(name.at.real), round(name.at.imag)), name)
    written = 0
    for name in distinct.values():
        text = ink.elided(name.text, _LONGEST_PX, _SIZE_PX, bold=name.selected)
        width, leaders = ink.width(text, _SIZE_PX, bold=name.selected) + 2, len(names) <= _MOST_WRITTEN
        if found := room.place(name.at, name.radius, width, _SIZE_PX + 1, leaders=leaders or name.selected):
            yield replace(name, text=text, box=found[0], has_leader=found[1])
            if (written := written + 1) == _MOST_WRITTEN:
                return


def draw_names(ink: Ink, names: Sequence[Name], *, backed: bool) -> None:
    """`backed` gives each a pale ground, for a map that is not plain."""
    leaders = []
    for name in names:
        box, at = name.box or QRectF(), name.at
        if name.has_leader:
            edge = complex(
                min(max(at.real, box.left()), box.right()), min(max(at.imag, box.top()), box.bottom())
            )
            start = at + (edge - at) / abs(edge - at) * name.radius
            leaders.append([(start.real, start.imag), (edge.real, edge.imag)])
    ink.lines(leaders, ink.color("muted"), 0.7)
    for name in names:
        box, color = name.box or QRectF(), ink.color("accent" if name.selected else "text")
        if backed:
            ink.painter.fillRect(box, ink.color("background", 0.55))
        ink.text(name.text, box.left() + 1, box.center().y(), size=_SIZE_PX, bold=name.selected, color=color)
