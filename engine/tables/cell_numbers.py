"""Numbers in cells, with either decimal mark and with thousands set off."""

import re
from collections.abc import Iterable

from engine.tables.fortran_numbers import to_float

_LONGEST_NUMBER = 100
_PLAIN = re.compile(r"[-+]?(?:\d++[.,]?+\d*+|[.,]\d++)(?:[EeDd][-+]?\d++)?")
_FORTRAN = re.compile(r"[-+]?\d*+\.\d++[-+]\d{3}")
_GROUPED = re.compile(
    r"[-+]?[1-9]\d{0,2}(?P<group>[., '])\d{3}(?:(?P=group)\d{3})*(?P<tail>(?!(?P=group))[.,]\d+)?"
)
_EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")


def is_number(cell: str) -> bool:
    if len(cell) > _LONGEST_NUMBER:
        return False
    return bool(_PLAIN.fullmatch(cell) or _GROUPED.fullmatch(cell) or _FORTRAN.fullmatch(cell))


def doubtful_mark(cell: str) -> str:
    """The mark in a number like 1,234, which could be decimal or set off thousands; else empty."""
    return match[1] if (match := _EITHER_WAY.fullmatch(cell)) else ""


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The decimal marks of those numbers that leave no doubt."""
    marks: set[str] = set()
    for cell in cells:
        if grouped := _GROUPED.fullmatch(cell):
            marks.update((grouped["tail"] or "")[:1])
        elif _PLAIN.fullmatch(cell):
            marks.update(set(cell) & {".", ","})
    return marks


def to_number(cell: str, decimal_mark: str) -> float:
    """`decimal_mark` settles only numbers like 1,234. Raises ValueError."""
    if doubtful_mark(cell) != decimal_mark and (grouped := _GROUPED.fullmatch(cell)):
        cell = cell.replace(grouped["group"], "")
    if not is_number(cell):
        raise ValueError(cell)
    return to_float(cell.replace(",", "."))
