"""Finds a table by its headings, and gives its cells by column."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from engine.errors import ReadError
from engine.tables import table_cells
from engine.tables.cell_numbers import decimal_marks, doubtful_mark, is_number, to_number
from engine.tables.heading_text import heading_cells, name_and_unit, squeezed, with_unit
from engine.tables.sheets import read_sheets
from engine.tables.sheets import read_text as read_text
from engine.tables.table_cells import DELIMITERS, Delimiter, is_blank, is_comment, split, tidy

_HEADING_WITHIN_ROWS = 200


@dataclass(frozen=True, eq=False)
class Column:
    """A column to look for. Case, spaces and punctuation in headings do not matter."""

    names: tuple[str, ...]
    """The headings it goes by, the preferred one first."""
    units: Mapping[str, float] = field(default_factory=dict)
    """Units that may follow the name, each with the factor that converts it to the caller's."""


@dataclass(frozen=True)
class Row:
    line: int
    cells: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Table:
    path: str
    headings: tuple[str, ...]
    rows: tuple[Row, ...]
    delimiter: Delimiter
    found: Mapping[Column, tuple[int, str | None]]
    """Each column's index, and the unit in its heading."""
    code_page: bool = False
    """The file is not Unicode, so letters outside ASCII were guessed."""

    def has(self, *columns: Column) -> bool:
        return all(column in self.found for column in columns)

    def unit(self, column: Column) -> str | None:
        """None if the heading gives none; `number` then returns the values as they stand."""
        return self.found[column][1]

    def text(self, row: Row, column: Column) -> str:
        """Empty if the table or the row lacks the column. Raises ReadError if the row has slipped."""
        if any(row.cells[len(self.headings) :]):
            raise self.error(row, "it has more values than there are headings; is there a comma in a value?")
        index = self.found[column][0] if column in self.found else len(row.cells)
        return row.cells[index] if index < len(row.cells) else ""

    def number(self, row: Row, column: Column) -> float | None:
        """In the caller's unit, or None for an empty cell. It is finite unless the cell says `inf`."""
        written = self.text(row, column)
        text = tidy(written)
        if is_blank(text):
            return None
        if text in ("inf", "+inf", "infinity", "∞"):
            return math.inf
        index, unit = self.found[column]
        if unit and (with_unit := re.fullmatch(r"(.*?\d) ?([^\d\s.,e].*)", text)):
            text = with_unit[1] if squeezed(with_unit[2]) == squeezed(unit) else text
        if (mark := doubtful_mark(text)) and not self._is_decimal(mark, index):
            advice = "could hold a decimal mark or a thousands mark; save numbers without thousands marks"
            raise self.error(row, f"{written!r} under {self.headings[index]!r} {advice}")
        if not is_number(text):
            raise self.error(row, f"{written!r} under {self.headings[index]!r} is not a number")
        return to_number(text, mark or ".") * (column.units[unit] if unit else 1.0)

    def required(self, row: Row, column: Column) -> float:
        """`number`, for a cell that must hold a finite one."""
        value = self.number(row, column)
        if value is None or not math.isfinite(value):
            raise self.error(row, f"there is no number under {self.headings[self.found[column][0]]!r}")
        return value

    def error(self, row: Row, cause: str) -> ReadError:
        return ReadError(self.path, f"line {row.line}: {cause}")

    def _is_decimal(self, mark: str, index: int) -> bool:
        """Whether the mark in a number like 1,234 is decimal, going by numbers that leave no doubt."""
        seen = self._decimal_marks[index] or set().union(*self._decimal_marks.values())
        return mark in seen if seen else mark == "." or self.delimiter == ";"

    @cached_property
    def _decimal_marks(self) -> dict[int, set[str]]:
        return {
            index: decimal_marks(tidy(row.cells[index]) for row in self.rows if index < len(row.cells))
            for index, _ in self.found.values()
        }


def read_table(path: str | Path, *layouts: Sequence[Column], optional: Sequence[Column] = ()) -> Table:
    """The table under the first row that names every column of one of the layouts. Raises ReadError."""
    (sheet,) = read_sheets(path)
    return replace(parse_table(sheet.text, str(path), *layouts, optional=optional), code_page=sheet.code_page)


def parse_table(text: str, path: str, *layouts: Sequence[Column], optional: Sequence[Column] = ()) -> Table:
    """`read_table` for text that is already read; `path` names it in errors."""
    columns = list(dict.fromkeys([*(column for layout in layouts for column in layout), *optional]))
    closest: set[Column] = set()
    for delimiter in DELIMITERS:
        lines = _lines(text, delimiter, path)
        for _, (_, line) in zip(range(_HEADING_WITHIN_ROWS), lines, strict=False):
            headings = tuple(heading_cells(line, delimiter))
            named = {column for column in columns if any(_match(cell, column) for cell in headings)}
            closest = max(closest, named, key=len)
            if any(named.issuperset(layout) for layout in layouts):
                rows = [Row(at, tuple(split(line, delimiter))) for at, line in lines if not is_comment(line)]
                return _table(path, headings, rows, delimiter, columns)
    wanted = "; or ".join(", ".join(column.names[0] for column in layout) for layout in layouts)
    present = ", ".join(column.names[0] for column in columns if column in closest)
    raise ReadError(path, f"no row has the headings {wanted}" + (f" (found: {present})" if present else ""))


def _table(
    path: str, headings: tuple[str, ...], rows: list[Row], delimiter: Delimiter, columns: list[Column]
) -> Table:
    # The heading is repeated where tables were joined.
    rows = [row for row in rows if row.cells[1:] != headings[1:]]
    if rows and _is_units(rows[0], headings, columns):
        units = rows.pop(0).cells + ("",) * len(headings)
        headings = tuple(
            _with_unit(heading, unit, columns) for heading, unit in zip(headings, units, strict=False)
        )
    while headings and not headings[-1] and not all(any(row.cells[len(headings) - 1 :]) for row in rows):
        headings = headings[:-1]
    if not rows:
        raise ReadError(path, "there are no rows under the headings")
    found = {column: place for column in columns if (place := _place(path, headings, column))}
    return Table(path, headings, tuple(rows), delimiter, found)


def _place(path: str, headings: tuple[str, ...], column: Column) -> tuple[int, str | None] | None:
    matches = sorted(
        (match[0], index, match[1]) for index, cell in enumerate(headings) if (match := _match(cell, column))
    )
    known = [match for match in matches if not match[2] or match[2] in column.units]
    if matches and not known:
        choices = ", ".join(column.units)
        raise ReadError(path, f"the unit in the heading {headings[matches[0][1]]!r} is not one of {choices}")
    if not known:
        return None
    rank, index, unit = known[0]
    if sum((other_rank, other_unit) == (rank, unit) for other_rank, _, other_unit in known) > 1:
        raise ReadError(path, f"two columns are headed {headings[index]!r}; rename the one that is not meant")
    return index, unit or None


def _match(heading: str, column: Column) -> tuple[int, str] | None:
    """Which of the column's names the heading uses, and its unit: empty, known, or unknown in brackets."""
    whole = squeezed(heading)
    bare, bracketed = name_and_unit(heading, lambda _: False)
    for rank, name in enumerate(map(squeezed, column.names)):
        if whole.startswith(name):
            for unit in ("", *column.units):
                if whole == name + squeezed(unit):
                    return rank, unit
            if bracketed and squeezed(bare) == name:
                return rank, bracketed if column.units else ""
    return None


def _is_units(row: Row, headings: tuple[str, ...], columns: list[Column]) -> bool:
    """A row with no number in it, that gives one of the columns a unit."""
    return not any(is_number(tidy(cell)) for cell in row.cells) and any(
        squeezed(cell) in map(squeezed, column.units) and _match(heading, column)
        for heading, cell in zip(headings, row.cells, strict=False)
        for column in columns
    )


def _with_unit(heading: str, unit: str, columns: list[Column]) -> str:
    bare = any(column.units and (match := _match(heading, column)) and not match[1] for column in columns)
    return with_unit(heading, unit) if bare else heading


def _lines(text: str, delimiter: Delimiter, path: str) -> Iterator[tuple[int, str]]:
    try:
        yield from (
            (at, line) for at, line in table_cells.rows(text, delimiter) if any(split(line, delimiter))
        )
    except ValueError as error:
        raise ReadError(path, str(error)) from None
