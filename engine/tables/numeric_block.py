"""Finds the numbers in a plain table, however it was delimited and whatever stands above it."""

import math
import re
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from engine.support.arrays import FloatArray
from engine.support.input_problems import BadLineError, FormatError
from engine.tables.cell_numbers import decimal_marks, doubtful_mark, to_number
from engine.tables.table_cells import is_blank, is_comment, split

_SAMPLE_ROWS = 200
_ROW = r"""[ \t,;|"']*[-+]?[.,]?\d(?:[-+\d \t.,;|"']|(?<=[\d.])[EeDd][-+]?\d|(?i:nan|n/?a|null|#n/a))*"""
_NUMERIC_ROW = re.compile(_ROW)
# Two rows running, so that a title such as `1999` or `18000 0.005` is told from the data later on.
_FIRST_ROWS = re.compile(rf"^{_ROW}\n(?:[ \t,;]*\n)*{_ROW}$", re.MULTILINE)
_CUT_SHORT = "The last row is incomplete and was left out; the file may be cut short."
_DATUM = re.compile(r"[-+]?\d*[.,]\d+\S*|#[A-Z/0]+[!?]|-?inf\w*", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Table:
    above: list[str]
    """Titles, comments and headings, without blank lines."""
    delimiter: str | None
    """None for runs of blanks."""
    columns: FloatArray
    """One array row per column, with NaN for an empty cell."""
    warnings: tuple[str, ...] = ()
    short_row: tuple[float, ...] = ()
    """A last row with fewer values than the others, which `columns` leaves out."""

    def unwrapped(self) -> "Table":
        """All the numbers in reading order, as one column."""
        values = np.concatenate([self.columns.T.ravel(), self.short_row])
        kept = tuple(warning for warning in self.warnings if not (self.short_row and warning == _CUT_SHORT))
        return Table(self.above, self.delimiter, values[np.newaxis], kept)


def has_table(text: str) -> bool:
    return _FIRST_ROWS.search(text) is not None


def word_among_numbers(text: str) -> str:
    """The end of a message, for text that would be a table but for cells that are not plain numbers."""
    lines = text.split("\n")[:-1]
    mixed = [
        number
        for number, line in enumerate(lines)
        if re.search(r"\d[.,]\d", line) and not _NUMERIC_ROW.fullmatch(line)
    ]
    if len(mixed) < max(len(lines) / 4, 5):
        return ""
    number = mixed[len(mixed) // 2]
    word = next(
        (
            cell
            for cell in re.split(r"[,;\t]", lines[number])
            if cell.strip() and not _NUMERIC_ROW.fullmatch(cell)
        ),
        "",
    )
    return f"; a table must hold plain numbers only, and line {number + 1} has {word.strip()[:30]!r}"


def read_table(text: str, expected_columns: int | None = None) -> Table:
    """`expected_columns` settles whether `1,5` is one number or two."""
    first = _FIRST_ROWS.search(text)
    if not first:
        raise FormatError("it holds no table of numbers")
    above = [line for line in text[: first.start()].split("\n") if line.strip(' \t,;"')]
    lines = text[first.start() :].split("\n")
    while not lines[-1].strip(' \t,;"'):
        lines.pop()
    sample = [line for line in lines[:: len(lines) // _SAMPLE_ROWS + 1] if _NUMERIC_ROW.fullmatch(line)]
    delimiter = _delimiter(sample, above, expected_columns)
    decimal_comma = _has_decimal_comma(sample, delimiter)
    try:
        tidy = [line.replace(",", ".") for line in lines] if decimal_comma else lines
        table = Table(above, delimiter, np.loadtxt(tidy, delimiter=delimiter, comments="#", ndmin=2).T)
    except ValueError:
        table = _read_by_row(above, lines, delimiter, decimal_comma)
    if table.above and _resembles_a_row(table.above[-1], table):
        damaged = (
            f"The row {table.above[-1].strip()[:40]!r} above the data is not all numbers and was left out."
        )
        table = replace(table, above=table.above[:-1], warnings=(damaged, *table.warnings))
    if not text.endswith("\n") and _ends_inside_a_number(lines, delimiter) and not table.warnings:
        return Table(table.above, delimiter, table.columns[:, :-1], (_CUT_SHORT,))
    return table


def _resembles_a_row(line: str, table: Table) -> bool:
    row = split(line, table.delimiter)
    numeric = sum(bool(cell and is_blank(cell)) or bool(_DATUM.fullmatch(cell)) for cell in row)
    return len(row) == len(table.columns) and numeric >= len(row) / 2


def _delimiter(sample: list[str], above: list[str], expected_columns: int | None) -> str | None:
    def usual(pattern: str) -> bool:
        return sum(bool(re.search(pattern, line)) for line in sample) > len(sample) / 2

    for mark in ";|":
        if usual(re.escape(mark)):
            return mark
    if usual(r"\t") and not usual(r",\s|\s,"):
        # Tabs keep the place of an empty cell, unless they merely pad the columns.
        return None if usual(r"^\s*\t|\t\s*\t|[\d.] +[-+\d.]") else "\t"
    if not usual(",") or usual(r"^[^.]*\d +[-+]?\d+,\d[^.]*$"):
        return None
    if any(not re.fullmatch(r"\s*[-+]?\d+(,\d+)?([EeDd][-+]?\d+)?\s*", line) for line in sample):
        return ","
    if any(re.search(r",0\d|-0,|[EeDd]", line) for line in sample) or expected_columns == 1:
        return None
    if expected_columns == 2 or (above and "," in above[-1]):
        return ","
    raise FormatError(
        f"a row such as {sample[0].strip()!r} may be two columns or one number with a decimal comma",
        ("columns",),
    )


def _has_decimal_comma(sample: list[str], delimiter: str | None) -> bool:
    numbers = [cell for line in sample for cell in split(line, delimiter)]
    marks = decimal_marks(numbers)
    if len(marks) > 1:
        raise FormatError("it mixes decimal points and decimal commas")
    return (marks or set(map(doubtful_mark, numbers)) - {""}) == {","}


def _read_by_row(above: list[str], lines: list[str], delimiter: str | None, decimal_comma: bool) -> Table:
    lines = [line for line in lines if line.strip(' \t,;"') and not is_comment(line)]
    rows = [_numbers(line, delimiter, decimal_comma) for line in lines]
    warnings = []
    end = max((index + 1 for index, row in enumerate(rows) if row is not None), default=0)
    if end < len(rows):
        warnings.append(f"The text below the table, from {lines[end].strip()[:40]!r} on, was left out.")
    width = Counter(len(row) for row in rows if row).most_common(1)[0][0] if any(rows) else 0
    start = 0
    while start < min(end, 20) and len(rows[start] or ()) != width:
        start += 1
    short_row: tuple[float, ...] = ()
    if end and len(rows[end - 1] or ()) < width:
        end -= 1
        short_row = tuple(rows[end] or ())
        warnings.append(_CUT_SHORT)
    for line, row in zip(lines[start:end], rows[start:end], strict=True):
        if row is None:
            raise BadLineError(line, f"{line.strip()[:80]!r} is not a row of numbers")
        if len(row) != width:
            raise BadLineError(line, f"it has {len(row)} values where the other rows have {width}")
    if end - start < 2:
        raise FormatError("it holds no table of numbers")
    return Table(
        above + lines[:start],
        delimiter,
        np.array(rows[start:end], dtype=np.float64).T,
        tuple(warnings),
        short_row,
    )


def _numbers(line: str, delimiter: str | None, decimal_comma: bool) -> list[float] | None:
    try:
        return [_number(cell, decimal_comma) for cell in split(line, delimiter)]
    except ValueError:
        return None


def _number(cell: str, decimal_comma: bool) -> float:
    return math.nan if is_blank(cell) else to_number(cell.strip("'"), "," if decimal_comma else ".")


def _ends_inside_a_number(lines: list[str], delimiter: str | None) -> bool:
    """The rows before all end in the same count of decimals and exponent digits, and the last has fewer."""
    ends = [split(line, delimiter)[-1:] for line in lines[-_SAMPLE_ROWS:]]
    *earlier, last = (len(re.sub(r"^[-+]?\d*", "", end[0])) for end in ends if end)
    return len(earlier) > 20 and len(set(earlier)) == 1 and last < earlier[0]
