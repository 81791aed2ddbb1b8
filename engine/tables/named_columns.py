"""Reads tables with named columns as people save them: any delimiter, titles above, units in the headings."""

import csv
import io
import math
import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from engine.errors import ReadError
from engine.tables.text_decoding import decode

_DELIMITERS = (",", ";", "\t", "|", " ")
_HEADING_WITHIN_ROWS = 200
_LARGEST_BYTES = 200_000_000
_BLANKS = {"", "-", "--", "—", "?", "na", "n/a", "#n/a", "nan", "null", "none"}
_PLAIN = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?")
_GROUPED = re.compile(
    r"[-+]?[1-9]\d{0,2}(?P<group>[., '])\d{3}((?P=group)\d{3})*(?P<tail>(?!(?P=group))[.,]\d+)?"
)
_EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")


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
    delimiter: str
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
        text = _tidy(written)
        if text in _BLANKS:
            return None
        if text in ("inf", "+inf", "infinity", "∞"):
            return math.inf
        index, unit = self.found[column]
        if unit and (with_unit := re.fullmatch(r"(.*?\d) ?([^\d\s.,e].*)", text)):
            text = with_unit[1] if _squeeze(with_unit[2]) == _squeeze(unit) else text
        if (mark := _EITHER_WAY.fullmatch(text)) and not self._is_decimal(mark[1], index):
            advice = "could hold a decimal mark or a thousands mark; save numbers without thousands marks"
            raise self.error(row, f"{written!r} under {self.headings[index]!r} {advice}")
        if not mark and (grouped := _GROUPED.fullmatch(text)):
            text = text.replace(grouped["group"], "")
        if not _PLAIN.fullmatch(text):
            raise self.error(row, f"{written!r} under {self.headings[index]!r} is not a number")
        return float(text.replace(",", ".")) * (column.units[unit] if unit else 1.0)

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
        marks: dict[int, set[str]] = {index: set() for index, _ in self.found.values()}
        for row in self.rows:
            for index, seen in marks.items():
                text = _tidy(row.cells[index]) if index < len(row.cells) else ""
                if grouped := _GROUPED.fullmatch(text):
                    seen.update((grouped["tail"] or "")[:1])
                elif _PLAIN.fullmatch(text):
                    seen.update(set(text) & {".", ","})
        return marks


def read_text(path: str | Path) -> str:
    """A whole text file, in whatever encoding it was saved. Raises ReadError."""
    return _text(_read_bytes(path), str(path))


def read_table(path: str | Path, *layouts: Sequence[Column], optional: Sequence[Column] = ()) -> Table:
    """The table under the first row that names every column of one of the layouts. Raises ReadError."""
    data = _read_bytes(path)
    table = parse_table(_text(data, str(path)), str(path), *layouts, optional=optional)
    is_unicode = b"\0" in data[:400] or data.decode(errors="ignore").encode() == data
    return replace(table, code_page=not is_unicode)


def parse_table(text: str, path: str, *layouts: Sequence[Column], optional: Sequence[Column] = ()) -> Table:
    """`read_table` for text that is already read; `path` names it in errors."""
    columns = list(dict.fromkeys([*(column for layout in layouts for column in layout), *optional]))
    closest: set[Column] = set()
    for delimiter in _DELIMITERS:
        rows = _rows(text, delimiter, path)
        for _, row in zip(range(_HEADING_WITHIN_ROWS), rows, strict=False):
            headings = (row.cells[0].lstrip("#% "), *row.cells[1:])
            named = {column for column in columns if any(_match(cell, column) for cell in headings)}
            closest = max(closest, named, key=len)
            if any(named.issuperset(layout) for layout in layouts):
                return _table(path, headings, list(rows), delimiter, columns)
    wanted = "; or ".join(", ".join(column.names[0] for column in layout) for layout in layouts)
    present = ", ".join(column.names[0] for column in columns if column in closest)
    raise ReadError(path, f"no row has the headings {wanted}" + (f" (found: {present})" if present else ""))


def _read_bytes(path: str | Path) -> bytes:
    try:
        with Path(path).open("rb") as file:
            data = file.read(_LARGEST_BYTES + 1)
    except OSError as error:
        raise ReadError(str(path), error.strerror or str(error)) from None
    if len(data) > _LARGEST_BYTES:
        raise ReadError(str(path), "the file is too large to be a table")
    return data


def _text(data: bytes, path: str) -> str:
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise ReadError(path, "this is a workbook or an archive; save the sheet as CSV")
    text = decode(data)
    if "\0" in text or not text.strip():
        raise ReadError(path, "this is not a text file" if text.strip() else "the file is empty")
    return text


def _table(
    path: str, headings: tuple[str, ...], rows: list[Row], delimiter: str, columns: list[Column]
) -> Table:
    # Comments, and the heading repeated where tables were joined.
    rows = [row for row in rows if not _is_comment(row) and row.cells[1:] != headings[1:]]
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
    squeezed = _squeeze(heading)
    bracketed = re.fullmatch(r"(.*?)[(\[](.+)[)\]]", unicodedata.normalize("NFKC", heading))
    for rank, name in enumerate(map(_squeeze, column.names)):
        if squeezed.startswith(name):
            for unit in ("", *column.units):
                if squeezed == name + _squeeze(unit):
                    return rank, unit
            if bracketed and _squeeze(bracketed[1]) == name:
                return rank, bracketed[2] if column.units else ""
    return None


def _is_units(row: Row, headings: tuple[str, ...], columns: list[Column]) -> bool:
    """A row with no number in it, that gives one of the columns a unit."""
    return not any(_PLAIN.fullmatch(_tidy(cell)) for cell in row.cells) and any(
        _squeeze(cell) in map(_squeeze, column.units) and _match(heading, column)
        for heading, cell in zip(headings, row.cells, strict=False)
        for column in columns
    )


def _with_unit(heading: str, unit: str, columns: list[Column]) -> str:
    bare = any(column.units and (match := _match(heading, column)) and not match[1] for column in columns)
    return f"{heading} ({unit.strip('()[]')})" if bare and _squeeze(unit) else heading


def _is_comment(row: Row) -> bool:
    # A station may be called #12, and #N/A is a spreadsheet's empty cell.
    return bool(re.match(r"(#(?!\d|N/A)|%|//)", row.cells[0]))


def _rows(text: str, delimiter: str, path: str) -> Iterator[Row]:
    if delimiter == " ":
        text = re.sub(r"(?m)\A[#%]|^ +| +$", "", text.replace("\t", " "))
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if reader.line_num - line > 20:
                raise ReadError(path, f"line {line}: a quotation mark is never closed")
            stripped = tuple(cell.strip() for cell in cells)
            if any(stripped):
                yield Row(line, stripped)
            line = reader.line_num + 1
    except csv.Error as error:
        raise ReadError(path, f"line {line}: not a table ({error})") from None


def _tidy(text: str) -> str:
    return unicodedata.normalize("NFKC", text).replace("’", "'").strip().casefold()


def _squeeze(text: str) -> str:
    return re.sub(r"[^\w%]|_", "", _tidy(text.replace("°", "deg").replace("º", "deg")))
