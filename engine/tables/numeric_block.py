"""Finds a table by its numbers, whatever stands above, between and below them."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from engine.support.arrays import FloatArray
from engine.support.input_problems import BadLineError, FormatError
from engine.tables.number_rows.row_layout import (
    RowLayout,
    find_layout,
    has_plain_run,
    has_rows,
    is_numeric_row,
    kind_of,
)
from engine.tables.number_rows.row_reading import RowReader, Stray
from engine.tables.table_cells import split

CUT_SHORT = "The last row is incomplete and was left out; the file may be cut short."
_ROWS_RUNNING = 5
"""Fewer may be counts or dates among the titles."""
_MOST_HEADER_ROWS = 50
_MOST_TITLE_LINES = 5000
_MOST_BLOCKS = 30
_LEAST_BLOCK_VALUES = 200
_MOST_FOOTER_ROWS = 10
_TITLE = re.compile(r"(?i)\b(?:ac+el|veloc|d[ie]spla|component|channel|direction)")
_END = re.compile(r"(?i)\W*(?:end|eof|fin)\b")

_Strays = dict[int, list[Stray]]


@dataclass(frozen=True, eq=False)
class Block:
    above: list[str]
    """Titles, comments and headings, without blank lines."""
    layout: RowLayout
    columns: FloatArray
    """One array row per column, with NaN where there is no number. A time of day is in seconds."""
    first_row: str = ""
    """As written; empty for any block but the first."""
    short_row: tuple[float, ...] = ()
    """A last row with fewer values than the others, which `columns` leaves out."""
    joined: bool = False
    """Its headings are repeated among the rows."""
    warnings: tuple[str, ...] = ()
    remarks: tuple[str, ...] = ()
    """What was left out and is surely no sample."""


def has_table(text: str) -> bool:
    if re.match(r'\s*(?:\{\s*"|<[?!a-zA-Z])', text):
        return False
    if (plain := has_plain_run(text[:20_000])) or not has_rows(text):
        return plain
    try:
        _start(text, RowReader(find_layout(text, 1)))
    except FormatError as error:
        return "no table" not in str(error)
    return True


def word_among_numbers(text: str) -> str:
    """The end of a message, for text that would be a table of samples but for its words."""
    lines = text.split("\n")[:-1]
    mixed = [at for at, line in enumerate(lines) if re.search(r"\d[.,]\d", line) and not is_numeric_row(line)]
    if len(mixed) < max(len(lines) / 4, 5):
        return ""
    at = mixed[len(mixed) // 2]
    cells = (cell.strip() for cell in re.split(r"[,;\t]", lines[at]))
    word = next((cell for cell in cells if kind_of(cell) == "word"), "")
    return f"; nor is it a table of samples, since line {at + 1} has {word[:30]!r}"


def read_table(text: str) -> Block:
    """For a format that has one table. Raises FormatError."""
    first, *others = read_blocks(text)
    if others:
        raise BadLineError([*others[0].above, ""][0], "a second table starts here")
    return first


def read_blocks(text: str, expected_columns: int | None = None) -> list[Block]:
    """The table, or each of several that stand one below another. Raises FormatError.

    `expected_columns` settles whether `1,5` is one number or two.
    """
    layout = find_layout(text, expected_columns)
    start, above = _start(text, RowReader(layout))
    if sum(stray.kind == "numbers" for stray in above) > _MOST_HEADER_ROWS:
        # The commonest rows are not the first: a table of another width stands above them.
        layout = find_layout(text[:start], expected_columns)
        start, above = _start(text, RowReader(layout))
    reader = RowReader(layout)
    rows, strays = reader.read(text, start), reader.strays
    titles, warnings = _titles(above)
    counts = {stray.line for stray in above if stray.kind == "numbers"}
    for here in strays.values():
        # A line of counts that stands above the table too is a title, not a short row.
        here[:] = [Stray("text", stray.line) if stray.line in counts else stray for stray in here]
    warnings += [
        f"Cells that hold a spreadsheet's error, such as {cell}, were taken as missing."
        for cell in reader.error_cells[:1]
    ]
    end = _end(rows, strays)
    below = [stray for at in sorted(strays) if at >= end for stray in strays.pop(at)]
    if not below and not text.endswith("\n") and _ends_inside_a_number(text[-20_000:], layout):
        end -= 1
        warnings.append(CUT_SHORT)
    cuts = _cuts(end, len(layout.kinds), strays, titles)
    blocks = [
        _block(rows[first:last], first, layout, strays, strays.get(last, below))
        for first, last in pairwise([0, *cuts, end])
    ]
    first_row = text[start : start + 2000].partition("\n")[0]
    blocks[0] = replace(
        blocks[0], above=titles, first_row=first_row, warnings=(*warnings, *blocks[0].warnings)
    )
    blocks[-1] = _with_footer(blocks[-1], below, bool(np.isfinite(rows[end + 1 :]).any()))
    return blocks


def _start(text: str, reader: RowReader) -> tuple[int, list[Stray]]:
    """Where the first run of rows begins, and the lines above it."""
    above: list[Stray] = []
    run: list[tuple[int, int]] = []
    fallback = None
    for at, line in _lines(text):
        row = reader.row(line)
        if not isinstance(row, Stray):
            if not all(map(math.isnan, row)):
                run.append((at, len(above)))
                above.append(Stray("numbers", line))
        elif row.kind != "blank":
            run = run if row.kind == "comment" else []
            above.append(row)
        if len(run) == _ROWS_RUNNING:
            return run[0][0], above[: run[0][1]]
        if len(run) == 2:
            fallback = run[0]
        if len(above) > _MOST_TITLE_LINES and sum(s.kind == "numbers" for s in above[-10:]) < 10:
            break
    # Rows in twos and threes, again and again, are the insides of something else, such as JSON.
    if fallback is None or sum(stray.kind == "numbers" for stray in above) > 2 * _ROWS_RUNNING:
        raise FormatError("it holds no table of numbers")
    return fallback[0], above[: fallback[1]]


def _lines(text: str) -> Iterator[tuple[int, str]]:
    return ((match.start(), match[0]) for match in re.finditer(r".+", text))


def _titles(above: list[Stray]) -> tuple[list[str], list[str]]:
    """The lines above the table, less any rows of it that a damaged one has cut off."""
    end = len(above)
    while end and above[end - 1].kind in ("numbers", "damaged"):
        end -= 1
    if damaged := [stray.line.strip()[:40] for stray in above[end:] if stray.kind == "damaged"]:
        warning = f"The rows up to {damaged[-1]!r}, which is not all numbers, were left out."
        return [stray.line for stray in above[:end]], [warning]
    return [stray.line for stray in above], []


def _end(rows: FloatArray, strays: _Strays) -> int:
    """The number of rows, without empty ones at the end and the few numbers of a footer."""
    end = len(rows)
    if np.isnan(rows[-1]).all():
        end -= int(np.argmin(np.isnan(rows[::-1]).all(axis=1)))
    footers = (
        at
        for at, here in strays.items()
        if end - _MOST_FOOTER_ROWS <= at < end
        and at > 5 * _MOST_FOOTER_ROWS
        and any(stray.kind in ("text", "summary") for stray in here)
    )
    return min(footers, default=end)


def _cuts(count: int, width: int, strays: _Strays, titles: list[str]) -> list[int]:
    """Where one block ends and the next begins. Raises for a line that is neither a row nor a title."""
    kinds = {at: {stray.kind for stray in here} for at, here in strays.items()}
    hard = {"text", "numbers", "damaged"}
    for marks in ({"blank", "comment"} | hard, {"comment"} | hard, hard):
        cuts = [at for at in kinds if kinds[at] & marks]
        lengths = np.diff([0, *cuts, count])
        titled = all(kinds[at] - {"numbers", "damaged"} for at in cuts)
        even = np.ptp(lengths) <= 1 and lengths.min() * width >= _LEAST_BLOCK_VALUES
        if cuts and titled and even and len(cuts) < _MOST_BLOCKS:
            return cuts
    repeats = {title.strip() for title in titles}
    openings = set(map(_opening, titles)) - {""}
    cuts = []
    for at, here in strays.items():
        fresh = [stray for stray in here if stray.kind != "blank" and stray.line.strip() not in repeats]
        if any(_is_title(stray) or _opening(stray.line) in openings for stray in fresh):
            cuts.append(at)
        elif bad := next((stray for stray in fresh if stray.kind in hard), None):
            raise _fault(bad, width)
    if len(cuts) >= _MOST_BLOCKS:
        raise BadLineError(strays[cuts[0]][-1].line, "titles keep breaking the table from here on")
    return cuts


def _is_title(stray: Stray) -> bool:
    """A comment may mention the acceleration in passing, so it must begin with the word."""
    found = _TITLE.search(stray.line)
    return bool(found and (stray.kind == "text" or not re.search(r"\w", stray.line[: found.start()])))


def _opening(line: str) -> str:
    """A title's first word, if it is a label such as `Channel 2` or `Station: A` and not prose."""
    word = re.match(r"\W*+([^\W\d]{2,}+)(?:[\w ]{0,20}[:=,;\t(]|\W*+\d|\W*+$)", line)
    return word[1].casefold() if word else ""


def _fault(stray: Stray, width: int) -> BadLineError:
    if stray.numbers:
        return BadLineError(
            stray.line, f"it has {len(stray.numbers)} values where the other rows have {width}"
        )
    return BadLineError(stray.line, f"{stray.line.strip()[:80]!r} is not a row of numbers")


def _block(rows: FloatArray, first: int, layout: RowLayout, strays: _Strays, after: list[Stray]) -> Block:
    inside = {at - first: here for at, here in strays.items() if first < at < first + len(rows)}
    if len(layout.kinds) == 1:
        rows = _with_empty_cells(rows, inside)
    before = strays.get(first, [])
    if _short_row(before, layout):
        before = before[1:]
    short_row = _short_row(after, layout)
    return Block(
        [stray.line for stray in before if stray.kind != "blank"],
        layout,
        rows.T,
        short_row=short_row,
        joined=any(stray.kind == "text" for here in inside.values() for stray in here),
        warnings=(CUT_SHORT,) * bool(short_row),
    )


def _short_row(after: list[Stray], layout: RowLayout) -> tuple[float, ...]:
    return after[0].numbers if after and len(after[0].numbers) < len(layout.kinds) else ()


def _with_empty_cells(rows: FloatArray, inside: _Strays) -> FloatArray:
    """A spreadsheet saves an empty cell of a lone column as a blank line. Evenly spaced ones are layout."""
    blanks = {at: len(here) for at, here in inside.items() if all(stray.kind == "blank" for stray in here)}
    if not blanks or (len(blanks) > 1 and np.ptp(np.diff([0, *blanks])) == 0):
        return rows
    return np.insert(rows, np.repeat(list(blanks), list(blanks.values())), np.nan, axis=0)


def _with_footer(block: Block, below: list[Stray], has_rows_below: bool) -> Block:
    left = [stray for stray in below[bool(block.short_row) :] if stray.kind != "blank"]
    if left and left[0].kind == "numbers" and left[0] is below[bool(block.short_row)]:
        raise _fault(below[0], len(block.layout.kinds))
    text = [
        stray for stray in left if stray.kind not in ("comment", "summary") and not _END.match(stray.line)
    ]
    if not text:
        return block
    said = f"The text below the table, from {text[0].line.strip()[:40]!r} on, was left out."
    if has_rows_below or any(stray.kind != "text" or is_numeric_row(stray.line) for stray in text):
        return replace(block, warnings=(*block.warnings, said))
    return replace(block, remarks=(said,))


def _ends_inside_a_number(tail: str, layout: RowLayout) -> bool:
    """The rows before all end in the same count of decimals and exponent digits, and the last has fewer."""
    ends = [split(line, layout.delimiter)[-1:] for line in tail.split("\n")[1:][-200:]]
    decimals = [len(re.sub(r"^[-+]?\d*", "", end[0])) for end in ends if end]
    if layout.kinds[-1] != "number" or len(decimals) <= 21:
        return False
    return len(set(decimals[:-1])) == 1 and decimals[-1] < decimals[0]
