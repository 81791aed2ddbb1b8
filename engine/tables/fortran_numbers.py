"""Blocks of numbers as Fortran programs write them."""

import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from engine.support.arrays import FloatArray
from engine.support.input_problems import BadLineError

NUMBER = r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[EeDd][-+]?\d+)?"
_TOUCHING = re.compile(r"(?<=[\d.])(?=-[\d.]*\.)|(?<=\d)(?=-\d{4})")
# Fortran drops the E to make room for a three-digit exponent.
_BARE_EXPONENT = re.compile(r"([-+]?\d*\.\d+)([-+]\d{3})")
_LINES_AT_ONCE = 5000


def to_float(word: str) -> float:
    """Also reads `1.5D-03` and `1.5-103`."""
    if bare := _BARE_EXPONENT.fullmatch(word):
        word = f"{bare[1]}e{bare[2]}"
    if "_" in word:
        raise ValueError(word)
    return float(word.replace("D", "e").replace("d", "e"))


def read_block(lines: Sequence[str], width: int | None = None) -> FloatArray:
    """Every number, row by row. Fields `width` wide are cut by column, since they may touch."""
    lines = list(filter(None, map(str.rstrip, lines)))
    starts = range(0, len(lines), _LINES_AT_ONCE)
    blocks = [_block(lines[at : at + _LINES_AT_ONCE], width, at == starts[-1]) for at in starts]
    return blocks[0] if len(blocks) == 1 else np.concatenate([np.empty(0), *blocks])


def _block(lines: list[str], width: int | None, ends_file: bool) -> FloatArray:
    if width and (values := _by_column(lines, width)) is not None:
        return values
    try:
        spaced: FloatArray = np.loadtxt([" ".join(lines)], comments=None, ndmin=1)
        return spaced
    except ValueError:
        last = len(lines) - 1 if ends_file else -1
        rows = (_one_line(line, width, index == last) for index, line in enumerate(lines))
        return np.array([value for row in rows for value in row], dtype=np.float64)


def _by_column(lines: list[str], width: int) -> FloatArray | None:
    if any(length % width for length in set(map(len, lines))):
        return None
    try:
        fields = np.frombuffer("".join(lines).encode("ascii"), np.uint8).reshape(-1, width)
        # A comma after each field keeps one that is blank, or holds two numbers, from passing.
        parted = np.column_stack([fields, np.full(len(fields), ord(","), np.uint8)])
        values: FloatArray = np.loadtxt(
            [parted.tobytes()[:-1].decode()], delimiter=",", comments=None, ndmin=1
        )
    except ValueError:
        return None
    return values


def _one_line(line: str, width: int | None, last: bool) -> list[float]:
    attempts = [line.split(), _TOUCHING.sub(" ", line).split()]
    if width:
        indent = len(line) % width
        if not line[:indent].strip():
            attempts.insert(0, [line[at : at + width].strip() for at in range(indent, len(line), width)])
        if last:
            attempts.append([line[at : at + width].strip() for at in range(0, len(line) - indent, width)])
    if last:
        # A file that was cut short may end inside a number; the count then reports it.
        attempts += [
            words[:-1]
            for words in attempts
            if re.fullmatch(r"[-+.\d]*[EeDd]?[-+]?", words[-1] if words else "")
        ]
    for words in attempts:
        try:
            return [to_float(word) for word in words]
        except ValueError:
            continue
    raise BadLineError(line, f"{line.strip()[:80]!r} is not a row of numbers")


def read_columns(lines: Sequence[str], count: int, width: int | None = None) -> FloatArray:
    """A table of `count` columns, as one array row per column. An incomplete last row is left out."""
    if not any(line.strip() for line in lines):
        return np.empty((count, 0))
    try:
        table = np.loadtxt(lines, comments=None, ndmin=2)
        if table.shape[1] == count:
            return table.T
    except ValueError:
        pass
    lines = [line for line in lines if line.strip()]
    rows = [_one_line(line.rstrip(), width, line is lines[-1]) for line in lines]
    if len(rows[-1]) < count:
        rows.pop()
    for line, row in zip(lines, rows, strict=False):
        if len(row) != count:
            raise BadLineError(line, f"it has {len(row)} values where {count} are expected")
    return np.array(rows, dtype=np.float64).reshape(-1, count).T


def spacing(lines: Sequence[str]) -> int | None:
    """The field width, from the distance between decimal points in the first row."""
    first = next((line for line in lines if line.strip()), "")
    points = [match.start() for match in re.finditer(r"\.", first)]
    gaps = {after - before for before, after in pairwise(points)}
    return gaps.pop() if len(gaps) == 1 else None


def field_width(descriptor: str) -> int | None:
    """9 for `(8f9.6)`."""
    match = re.search(r"\d*\s*[IFEG]S?\s*(\d{1,2})", descriptor, re.IGNORECASE)
    return int(match[1]) or None if match else None
