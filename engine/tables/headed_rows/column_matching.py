"""Matches headings to the columns that a caller looks for."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from engine.support.input_problems import FormatError
from engine.tables.cell_numbers import is_number
from engine.tables.heading_text import name_and_unit, squeezed, with_unit

_LONGEST_HEADING = 120
# As in `W Long`. An S may stand for the station.
_HEMISPHERE_FIRST = re.compile(r"([NEW])\.? (.+)")


@dataclass(frozen=True, eq=False)
class Column:
    """A column to look for. Case, spaces and punctuation in headings do not matter."""

    names: tuple[str, ...]
    """The headings it goes by, the preferred one first."""
    units: Mapping[str, float] = field(default_factory=dict)
    """Units that may follow the name, each with the factor that converts it to the caller's."""
    title: str = ""
    """What messages call it, if not its first name."""

    @cached_property
    def spellings(self) -> dict[str, tuple[int, str]]:
        """Each heading that it may have, squeezed, with the rank of its name and its unit."""
        spellings: dict[str, tuple[int, str]] = {}
        for rank, name in enumerate(self.names):
            for unit in ("", *self.units):
                for heading in (name + unit, f"{name} in {unit}" if unit else name):
                    spellings.setdefault(squeezed(heading), (rank, unit))
        return spellings

    def match(self, heading: str) -> tuple[int, str] | None:
        """Which of its names the heading uses, and the unit: empty, known, or unknown in brackets."""
        if len(heading) > _LONGEST_HEADING:
            return None
        if found := self.spellings.get(squeezed(heading)):
            return found
        bare, bracketed = name_and_unit(heading, lambda _: False)
        if (half := _HEMISPHERE_FIRST.fullmatch(heading)) and half[1] in self.units:
            bare, bracketed = name_and_unit(half[2], lambda _: False)[0], half[1]
        if bracketed and (found := self.spellings.get(squeezed(bare))):
            return found[0], bracketed if self.units else ""
        return None


def named_in(headings: Sequence[str], columns: Sequence[Column]) -> set[Column]:
    words = [word for word in set(headings) if 0 < len(word) <= _LONGEST_HEADING and not is_number(word)]
    words += [half[2] for word in words if (half := _HEMISPHERE_FIRST.fullmatch(word))]
    keys = {squeezed(each) for word in words for each in (word, name_and_unit(word, lambda _: False)[0])}
    return {column for column in columns if not keys.isdisjoint(column.spellings)}


def place_of(column: Column, headings: Sequence[str]) -> tuple[int, str | None] | None:
    """Its index and the unit in its heading. Raises FormatError."""
    matches = sorted(
        (match[0], at, match[1]) for at, cell in enumerate(headings) if (match := column.match(cell))
    )
    known = [match for match in matches if not match[2] or match[2] in column.units]
    if matches and not known:
        choices = ", ".join(column.units)
        raise FormatError(f"the unit in the heading {headings[matches[0][1]]!r} is not one of {choices}")
    if not known:
        return None
    rank, index, unit = known[0]
    if sum((other_rank, other_unit) == (rank, unit) for other_rank, _, other_unit in known) > 1:
        raise FormatError(f"two columns are headed {headings[index]!r}; rename the one that is not meant")
    return index, unit or None


def with_unit_row(headings: Sequence[str], row: Sequence[str], columns: Sequence[Column]) -> list[str] | None:
    """The headings joined with the row below them, if that has no number and gives a column a unit."""
    pairs = list(zip(headings, [*row, *[""] * len(headings)], strict=False))
    takers = [
        [column for column in columns if column.units and column.match(heading)] for heading in headings
    ]
    gives_unit = (
        squeezed(cell) in map(squeezed, column.units) or (cell.startswith(("(", "[")) and squeezed(cell))
        for (_, cell), those in zip(pairs, takers, strict=True)
        for column in those
    )
    if any(map(is_number, row)) or not any(gives_unit):
        return None
    bare = [
        any((column.match(heading) or (0, ""))[1] == "" for column in those)
        for heading, those in zip(headings, takers, strict=True)
    ]
    # Under a merged heading, as in `Latitude` over `deg`, `min` and `sec`, the lower cell is the name.
    return [
        with_unit(heading, cell) if takes else heading or cell
        for (heading, cell), takes in zip(pairs, bare, strict=True)
    ]
