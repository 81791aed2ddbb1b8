"""Cuts lines into cells, and tells data from blanks and comments."""

import csv
import re
import unicodedata
from collections.abc import Iterator

from engine.support.input_problems import BadLineError

Delimiter = str | None
"""None stands for runs of blanks."""

DELIMITERS: tuple[Delimiter, ...] = (",", ";", "\t", "|", None)
_BLANKS = {"", "-", "--", "—", "?", "na", "n/a", "#n/a", "nan", "null", "none"}
_LONGEST_CELL_LINES = 20


def split(line: str, delimiter: Delimiter) -> list[str]:
    if '"' not in line:
        return [cell.strip() for cell in line.split(delimiter)]
    spaced = line if delimiter else " ".join(line.split())
    try:
        row = next(csv.reader([spaced], delimiter=delimiter or " ", skipinitialspace=True))
    except csv.Error as error:
        raise BadLineError(line, "its quotes do not match") from error
    return [cell.strip() for cell in row]


def rows(text: str, delimiter: Delimiter) -> Iterator[tuple[int, str]]:
    """Each row with the number of its first line. A quoted cell may hold line breaks. Raises ValueError."""
    gap = re.escape(delimiter or " \t")
    closed = rf'(?: *+"(?:[^"]|"")*+"[^{gap}]*+|(?! *")[^{gap}]*+)'
    whole = re.compile(rf"{closed}(?:[{gap}]{closed})*+")
    start, pending = 1, list[str]()
    for number, line in enumerate(text.split("\n"), 1):
        pending.append(line)
        row = " ".join(pending)
        if '"' not in row or whole.fullmatch(row):
            yield start, row
            start, pending = number + 1, []
        elif len(pending) > _LONGEST_CELL_LINES:
            break
    if pending:
        raise ValueError(f"line {start}: a quotation mark is never closed")


def tidy(cell: str) -> str:
    return unicodedata.normalize("NFKC", cell).replace("’", "'").strip().casefold()


def is_blank(cell: str) -> bool:
    """Empty, or one of the ways of writing that there is no value."""
    return tidy(cell) in _BLANKS


def is_comment(line: str) -> bool:
    # A station may be called #12, and #N/A is a spreadsheet's empty cell.
    return bool(re.match(r"""\s*"?(#(?!\d|N/A)|%|//|!)""", line))
