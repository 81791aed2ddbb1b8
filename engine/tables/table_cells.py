"""Cuts lines into cells, and tells data from blanks, errors, comments and totals."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterator

from engine.support.input_problems import BadLineError, FormatError

Delimiter = str | None
"""None stands for runs of blanks."""

DELIMITERS: tuple[Delimiter, ...] = (",", ";", "\t", "|", None)
_BLANKS = {"", "-", "--", "—", "?", "na", "n/a", "#n/a", "nan", "null", "none"}
# Spreadsheets translate their errors: #DIV/0!, #¡VALOR!, #NV. Fortran fills a narrow field with stars.
_ERROR = re.compile(
    r"#[¡¿]?[^\W\d]{2,10}(?:/0)?[!?]|#n[/.]?[avdb]\.?|#н/д|#getting_data|#{3,}|\*{3,}|err:\d+"
)
_SUMMARY = re.compile(
    r"(?:(?:grand |sub-? ?)?total(?:s|es|e)?|sum(?:me|a)?|somme|toplam|gesamt|合計|合计|总计|平均"
    r"|mean|average|avg|median|promedio|mittelwert|moyenne|max(?:imum)?|min(?:imum)?|count"
    r"|st(?:d|andard)?\.? ?dev(?:iation)?|std)\.?:?"
)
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
    """Each row with the number of its first line. A quoted cell may hold line breaks. Raises FormatError."""
    gap = re.escape(delimiter or " \t")
    closed = rf'(?: *+"(?:[^"]|"")*+"[^{gap}]*+|(?! *")[^{gap}]*+)'
    whole = re.compile(rf"{closed}(?:[{gap}]{closed})*+")
    start, pending = 1, list[str]()
    for number, line in enumerate(io.StringIO(text), 1):
        pending.append(line.removesuffix("\n"))
        row = " ".join(pending)
        if '"' not in row or is_comment(row) or whole.fullmatch(row):
            yield start, row
            start, pending = number + 1, []
        elif len(pending) > _LONGEST_CELL_LINES:
            break
    if pending:
        raise FormatError(f"line {start}: a quotation mark is never closed")


def tidy(cell: str) -> str:
    return unicodedata.normalize("NFKC", cell).replace("’", "'").strip().casefold()


def is_blank(cell: str) -> bool:
    """Empty, or one of the ways of writing that there is no value."""
    return tidy(cell) in _BLANKS


def is_error(cell: str) -> bool:
    """What a spreadsheet shows where a formula failed."""
    return _ERROR.fullmatch(tidy(cell)) is not None


def is_comment(line: str) -> bool:
    """Or a rule such as `=====`. A station may be called #12, and a row may start with an error cell."""
    if marked := re.match(r"""\s*+"?(#(?!\d)[^\s,;|"]*+|%|//|!|```)""", line):
        narrow_cell = re.match(r"""\s*+"?#+"?[,;\t]"?[-+]?\d""", line)
        return not (is_error(marked[1]) and (marked[1].strip("#") or narrow_cell))
    return bool(re.fullmatch(r"[-=_~+:|,;\s]*+", line) and re.search(r"[-=_~]{3}", line))


def is_summary(label: str) -> bool:
    """The label of a row of totals or statistics."""
    return _SUMMARY.fullmatch(tidy(label)) is not None
