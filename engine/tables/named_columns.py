"""Finds a table by its headings, and gives its cells by column."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, islice
from pathlib import Path

from engine.errors import ReadError
from engine.support.input_problems import FormatError
from engine.tables import table_cells
from engine.tables.cell_numbers import decimal_marks, doubtful_mark, is_number, to_number
from engine.tables.headed_rows.column_matching import Column, named_in, place_of
from engine.tables.headed_rows.table_body import Row, body
from engine.tables.heading_text import heading_cells, squeezed
from engine.tables.sheets import Sheet, read_sheets
from engine.tables.table_cells import DELIMITERS, Delimiter, is_blank, is_comment, split, tidy

__all__ = [
    "Column",
    "NoHeadingsError",
    "Row",
    "Table",
    "find_table",
    "read_table",
]

_HEADING_WITHIN_ROWS = 200
_LONGEST_HEADINGS = 30_000
_LONGEST_NUMBER = 100
_OF_AN_EARTHQUAKE = re.compile(r"(?i)epicent|hypocent|earthquake|event|origin|\bmag|\bmw\b")


class NoHeadingsError(ReadError):
    """No row names the columns that were asked for."""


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
        # Between blanks nothing marks the place of a missing value, so the later ones would move up.
        if not self.delimiter and len(row.cells) <= max(index for index, _ in self.found.values()):
            raise self.error(row, "it has fewer values than there are headings; write - for a missing one")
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
        if with_unit := re.fullmatch(r"(.*?\d) ?([^\d\s.,e].*)", text[:_LONGEST_NUMBER]):
            expected = unit or ("deg" if "deg" in column.units else None)
            text = with_unit[1] if expected and squeezed(with_unit[2]) == squeezed(expected) else text
        if (mark := doubtful_mark(text)) and not self._is_decimal(mark, index):
            advice = "could hold a decimal mark or a thousands mark; save numbers without thousands marks"
            raise self.error(row, f"{written!r} under {self.headings[index]!r} {advice}")
        if not is_number(text):
            raise self.error(row, f"{written[:60]!r} under {self.headings[index]!r} is not a number")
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
    return find_table(read_sheets(path), str(path), *layouts, optional=optional)


def find_table(
    sheets: Sequence[Sheet], path: str, *layouts: Sequence[Column], optional: Sequence[Column] = ()
) -> Table:
    """`read_table` for sheets that are already read. Only one of them may hold such a table."""
    columns = list(dict.fromkeys([*chain(*layouts), *optional]))
    seen: list[set[Column]] = [set()]
    tables: dict[str, Table] = {}
    for sheet in sheets:
        try:
            if table := _table_in(sheet, path, layouts, columns, seen):
                tables[sheet.name] = table
        except FormatError as error:
            raise ReadError(path, f"sheet {sheet.name}: " * (len(sheets) > 1) + str(error)) from None
    if len({(table.headings, table.rows) for table in tables.values()}) > 1:
        names = " and ".join(list(tables)[:2])
        raise ReadError(path, f"the sheets {names} both hold such a table; hide the one that is not meant")
    if tables:
        return tables.popitem()[1]
    wanted = "; or ".join(
        ", ".join(column.title or column.names[0] for column in layout) for layout in layouts
    )
    present = ", ".join(column.title or column.names[0] for column in columns if column in max(seen, key=len))
    raise NoHeadingsError(
        path, f"no row has the headings {wanted}" + (f" (found: {present})" if present else "")
    )


def _table_in(
    sheet: Sheet,
    path: str,
    layouts: Sequence[Sequence[Column]],
    columns: list[Column],
    seen: list[set[Column]],
) -> Table | None:
    """`seen` collects the columns that each line names, for the error should no line name enough."""
    choices = []
    for delimiter in ("\t",) if sheet.name else DELIMITERS:
        top = list(islice(_lines(sheet.text, delimiter), _HEADING_WITHIN_ROWS))
        named = [named_in(heading_cells(line[:_LONGEST_HEADINGS], delimiter), columns) for _, line in top]
        seen += named
        starts = [n for n, each in enumerate(named) if any(map(each.issuperset, layouts))]
        starts = [n for n in starts if not _is_preamble(top, n, starts, delimiter)]
        if starts:
            choices.append((delimiter, starts[0]))
            if _has_row_below(top, starts[0], delimiter):
                del choices[:-1]
                break
    if not choices:
        return None
    delimiter, start = choices[0]
    lines = islice(_lines(sheet.text, delimiter), start, None)
    headings, rows = body(next(lines)[1], lines, delimiter, columns)
    found = {column: place for column in columns if (place := place_of(column, headings))}
    return Table(path, headings, tuple(rows), delimiter, found, sheet.code_page)


def _is_preamble(top: list[tuple[int, str]], start: int, starts: list[int], delimiter: Delimiter) -> bool:
    """A title that names the columns, or an epicentre's small table, above the table that is meant."""
    following = next((other for other in starts if other > start), None)
    if following is None:
        return False
    between = [line for _, line in top[start + 1 : following] if not is_comment(line)]
    rows = sum(bool(re.search(r"\d", line)) for line in between)
    about = " ".join(line for _, line in top[max(start - 1, 0) : start + 1])
    differs = heading_cells(top[start][1], delimiter) != heading_cells(top[following][1], delimiter)
    return rows == 0 or (rows == 1 and differs and bool(_OF_AN_EARTHQUAKE.search(about)))


def _has_row_below(top: list[tuple[int, str]], start: int, delimiter: Delimiter) -> bool:
    """A title such as `Stations: lat, lon` has commas where the table under it may have none."""
    width = len(split(top[start][1], delimiter))
    below = (
        line for _, line in top[start + 1 : start + 6] if re.search(r"\d", line) and not is_comment(line)
    )
    return any(1 < len(split(line.rstrip(",;"), delimiter)) <= width for line in below)


def _lines(text: str, delimiter: Delimiter) -> Iterator[tuple[int, str]]:
    return ((at, line) for at, line in table_cells.rows(text, delimiter) if any(split(line, delimiter)))
