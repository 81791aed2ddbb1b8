"""What a part of the report is made of. All text is plain, and wraps."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from engine.support.progress import Progress
from gui.views.figures.figure_files import Figure


@dataclass(frozen=True)
class Paragraph:
    text: str
    role: str = "text"
    """A colour of the theme."""
    bold: bool = False
    size: int = 10
    """In pixels of 1/96 inch."""


@dataclass(frozen=True)
class Heading:
    """It stays on the page of what follows it."""

    text: str


Cell = str | Paragraph


@dataclass(frozen=True)
class Table:
    """It runs over pages under repeated headings. Columns that begin with digits line up on the right."""

    headings: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    size: int = 10


@dataclass(frozen=True)
class Facts:
    """Names on the left, and words beside them."""

    rows: Sequence[tuple[Cell, Cell]]


Block = Paragraph | Heading | Table | Facts | Figure
"""A figure is a `ChartFigure` or a `MapFigure`."""


@dataclass(frozen=True)
class Section:
    """It starts on a page of its own."""

    title: str
    blocks: Sequence[Block]
    subtitle: str = ""
    marks: Sequence[Paragraph] = ()
    """Short words in frames, to the right of the title."""


SectionWork = Callable[[Progress], Section | None]
"""Runs off the interface thread, so it must not touch widgets or models."""
