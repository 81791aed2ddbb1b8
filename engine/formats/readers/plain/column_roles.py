"""What the columns of a plain table hold, from its headings or from the user."""

import re
from dataclasses import dataclass, replace
from typing import Literal

from engine.motion import units
from engine.motion.axis_labels import UNKNOWN, Axis, named_axis, seed_axis
from engine.support.input_problems import FormatError
from engine.tables.heading_text import heading_cells, name_and_unit, with_unit

Kind = Literal["time", "acceleration", "velocity", "displacement", "a spectrum", "skip"]

WRAPPED = "wrapped"
"""As the first answer: the rows are one channel, read like lines of text. Its direction may follow."""

_KINDS: tuple[tuple[str, Kind], ...] = (
    ("time|t|tiempo|tempo|temps|zeit|zaman|secs?|seconds", "time"),
    ("periods?|freq|frequency|psa|psv|sa|sv|sd|rotd\\d+", "a spectrum"),
    ("vel|veloc|velocity", "velocity"),
    ("dis|disp|displ|displacement", "displacement"),
    ("skip|index|sample", "skip"),
)
_ACCELERATION = re.compile("a|ag|acc|accel|acceleration|comp|component")
_UNORIENTED = re.compile("h[12]?|horizontal[12]?|long|longitudinal|trans?|transverse|[bhe][hnlg][12]")
_SECONDS_PER_UNIT = {"": 1.0, "s": 1.0, "ms": 1e-3, "msec": 1e-3, "us": 1e-6, "min": 60.0}


@dataclass(frozen=True)
class Column:
    name: str = ""
    kind: Kind | None = None
    axis: Axis | None = None
    unit: str = ""
    qualifier: str = ""
    """The rest of the heading, such as `raw` in `raw east (g)`."""

    @property
    def understood(self) -> bool:
        return self.axis is not None if self.kind == "acceleration" else self.kind is not None

    @property
    def seconds_per_unit(self) -> float:
        unit = units.canonical(self.unit)
        if unit not in _SECONDS_PER_UNIT:
            raise FormatError(f"{self.unit!r} is not a known unit of time")
        return _SECONDS_PER_UNIT[unit]


def answered_column(role: str) -> Column:
    """One word of `ImportOptions.columns`."""
    column = parse_heading(role)
    if not column.understood:
        raise FormatError(
            f"{role!r} is not a column's role; use time, east, north, up, down, az<degrees>, h1, h2 or skip",
            ("columns",),
        )
    return column


def headings(above: list[str], delimiter: str | None, count: int) -> list[Column]:
    """The row of headings among the last lines above the data, with any row of units under it."""
    unit_row = [""] * count
    for line in reversed(above[-4:]):
        row = _heading_cells(line, delimiter, count)
        if row is None:
            continue
        bare = [cell.strip("()[] ") for cell in row]
        if any(map(units.quantity_of, bare)) and all(_is_unit(cell) or cell == "-" for cell in bare):
            unit_row = [cell.strip("-") for cell in bare]
            continue
        columns = [parse_heading(with_unit(cell, unit)) for cell, unit in zip(row, unit_row, strict=True)]
        if any(column.kind for column in columns) and (count > 1 or _short(columns[0])):
            return columns
    return [parse_heading(f"({unit})") for unit in unit_row]


def parse_heading(cell: str) -> Column:
    name, unit = _name_and_unit(cell)
    # `N-S` and `az 30` are one word each.
    glued = re.sub(
        r"\b(n|s|e|w|u|north|east|up)[-/ ](s|n|w|e|d|south|west|down)\b",
        r"\1\2",
        name.lower().replace("_", " "),
    )
    glued = re.sub(r"\b(az|azimuth|h|horizontal)[ =]+(?=[-\d])", r"\1", glued)
    words = re.findall(r"az[a-z]*-?[\d.]+|[\d.]+ ?(?:deg\w*|°)|\w+(?:\.\d+\w*)?", glued)
    measured = units.quantity_of(unit)
    for pattern, kind in _KINDS:
        # A lone T in a unit of acceleration is the transverse component.
        if any(re.fullmatch(pattern, word) for word in words) and not (kind == "time" and measured):
            return Column(name, kind, unit=unit)
    if measured in ("velocity", "displacement"):
        return Column(name, "velocity" if measured == "velocity" else "displacement", unit=unit)
    axes = {word: axis for word in words if (axis := _axis(word))}
    rest = [word for word in words if word not in axes and not _ACCELERATION.fullmatch(word)]
    known = set(axes.values()) - {UNKNOWN} or set(axes.values())
    column = Column(name, None, known.pop() if len(known) == 1 else None, unit, " ".join(rest))
    return replace(column, kind="acceleration") if measured or len(rest) < len(words) else column


def _axis(word: str) -> Axis | None:
    if _UNORIENTED.fullmatch(word):
        return UNKNOWN
    if re.fullmatch("[bhe][hnlg][enz]", word):
        return seed_axis(word)
    # A bare number may be a channel's; V may be velocity; S may be seconds.
    if re.fullmatch(r"[\d.]+|v|s", word):
        return None
    return named_axis(re.sub("^acc(?:el)?(?=[enuz])", "", word))


def _name_and_unit(cell: str) -> tuple[str, str]:
    name, unit = name_and_unit(cell, _is_unit)
    if named_axis(unit) and not _is_unit(unit):
        return cell.strip(), ""
    return name, "" if unit == "+" else unit


def _is_unit(text: str) -> bool:
    return bool(units.quantity_of(text)) or units.canonical(text) in _SECONDS_PER_UNIT


def _short(column: Column) -> bool:
    """Over one column any title has the right number of cells, so a heading must look like one."""
    return bool(units.quantity_of(column.unit)) or not column.qualifier


def _heading_cells(line: str, delimiter: str | None, count: int) -> list[str] | None:
    candidates = [heading_cells(line, mark) for mark in (delimiter, "\t", ",", ";") if mark]
    aligned = heading_cells(re.sub(r"\s{2,}", "\t", line.strip()), "\t")
    for row in (*candidates, aligned, heading_cells(line, None)):
        while len(row) > count and not row[-1]:
            row.pop()
        if len(row) == count:
            return row
    return None
