"""Plain columns. Whatever the headings and comments do not say, the user is asked; nothing is guessed."""

import re
from dataclasses import replace
from pathlib import PurePosixPath

import numpy as np

from engine.formats.content import Content
from engine.formats.finding.file_names import base_name
from engine.formats.parsing.raw_channel import Trace
from engine.formats.parsing.timebase import TimeBase, time_base
from engine.formats.readers.plain.column_roles import WRAPPED, Column, answered_column, headings
from engine.formats.readers.plain.table_notes import read_notes
from engine.motion import units
from engine.motion.axis_labels import UNKNOWN, named_axis
from engine.support.arrays import FloatArray
from engine.support.input_problems import FormatError, not_acceleration
from engine.tables.numeric_block import Table, has_table, read_table

_QUESTIONS = {"units": "its unit", "dt_s": "its sampling interval", "columns": "what its columns are"}


def detect(content: Content) -> bool:
    return has_table(content.head)


def read(content: Content) -> list[Trace]:
    table, stated = stated_columns(content)
    notes = read_notes(table.above)
    table, columns = _answered(table, stated, content.options.columns)
    signals = _signals(table, columns)
    unit = notes.unit or content.options.units or ""
    dt_s = notes.dt_s or content.options.dt_s
    clock = next((index for index, column in enumerate(columns) if column.kind == "time"), None)
    _ask_for(
        units=not unit and not all(column.unit for column, _ in signals),
        dt_s=clock is None and dt_s is None,
        columns=len(signals) > 1 and not all(column.understood for column in columns),
    )
    if clock is None:
        times = TimeBase(dt_s or 0.0)
    else:
        times = time_base(table.columns[clock] * columns[clock].seconds_per_unit)
    station, event = _identity(content.name, stated if len(signals) == 1 else [])
    return [
        Trace(
            format="plain columns",
            station=notes.station or station,
            event=event,
            sensor=column.qualifier if len(signals) > 3 else "",
            label=column.name,
            axis=column.axis or UNKNOWN,
            values=_without_empty_tail(values),
            scale=units.acceleration_scale(column.unit or unit),
            dt_s=times.dt_s,
            times=times,
            start_utc=notes.start_utc,
            place=notes.place,
            synthetic=notes.synthetic,
            filtered=notes.filtered,
            warnings=table.warnings
            + (f"Column {column.name} rises from end to end, as a time column would.",) * _rises(values),
        )
        for column, values in signals
    ]


def stated_columns(content: Content) -> tuple[Table, list[Column]]:
    """The table, and what the file itself says of each column."""
    answers = content.options.columns
    table = read_table(content.text, len(answers) if answers else None)
    columns = headings(table.above, table.delimiter, len(table.columns))
    # A delimiter at the end or start of each row makes an empty column.
    filled = [index for index, values in enumerate(table.columns) if not np.isnan(values).all()]
    if len(filled) < len(columns):
        table = replace(table, columns=table.columns[filled])
        columns = [columns[index] for index in filled]
        if not any(column.kind for column in columns):
            columns = headings(table.above, table.delimiter, len(filled))
    return table, [
        column if column.name else replace(column, name=f"column {number}")
        for number, column in enumerate(columns, 1)
    ]


def with_evident_time(table: Table, columns: list[Column]) -> list[Column]:
    """No accelerogram rises from end to end: such a first column is time or, in whole steps, a counter."""
    first, values = columns[0], table.columns[0]
    if (
        len(columns) == 1
        or first.kind
        or any(column.kind == "time" for column in columns)
        or not _rises(values)
    ):
        return columns
    return [replace(first, kind="skip" if (values == values.round()).all() else "time"), *columns[1:]]


def _answered(
    table: Table, stated: list[Column], answers: tuple[str, ...] | None
) -> tuple[Table, list[Column]]:
    """The user names every column, or only those that are not evident."""
    evident = with_evident_time(table, stated)
    if not answers or all(column.understood for column in stated):
        return table, evident
    if answers[0] == WRAPPED and len(answers) <= 2:
        return table.unwrapped(), [answered_column(answers[-1] if len(answers) == 2 else "h1")]
    columns = list(stated if len(answers) == len(stated) else evident)
    unknown = [index for index, column in enumerate(columns) if not column.understood]
    if len(answers) == len(columns):
        roles = [answers[index] for index in unknown]
    elif len(answers) == len(unknown) and "time" not in answers:
        roles = list(answers)
    else:
        raise FormatError(f"it has {len(stated)} columns but {len(answers)} were named", ("columns",))
    for index, role in zip(unknown, roles, strict=True):
        answer = answered_column(role)
        columns[index] = replace(answer, unit=stated[index].unit or answer.unit)
    return table, columns


def _signals(table: Table, columns: list[Column]) -> list[tuple[Column, FloatArray]]:
    kinds = [column.kind for column in columns]
    if "a spectrum" in kinds:
        raise not_acceleration("a spectrum")
    pairs = zip(columns, table.columns, strict=True)
    if signals := [(column, values) for column, values in pairs if column.kind in ("acceleration", None)]:
        return signals
    if others := [kind for kind in ("velocity", "displacement") if kind in kinds]:
        raise not_acceleration(" and ".join(others))
    raise FormatError("none of its columns is an acceleration", ("columns",))


def _ask_for(**unknown: bool) -> None:
    if needs := tuple(name for name, needed in unknown.items() if needed):
        *others, last = (_QUESTIONS[name] for name in needs)
        raise FormatError(f"it does not say {', '.join(others)}{' or ' if others else ''}{last}", needs)


def _rises(values: FloatArray) -> bool:
    return bool(len(values) > 2 and values[-1] > values[0] and np.mean(values[1:] >= values[:-1]) > 0.999)


def _without_empty_tail(values: FloatArray) -> FloatArray:
    """Columns of a spreadsheet need not be equally long."""
    return values[: len(values) - int(np.isnan(values)[::-1].argmin())]


def _identity(file: str, lone: list[Column]) -> tuple[str, str]:
    """The station, and what keeps the file from others. `A_east.csv` and `A_north.csv` are one record."""
    name = PurePosixPath(base_name(file))
    axes = [column.axis for column in lone if column.axis]
    for whole in (name.stem, name.name):
        parts = re.fullmatch(r"(.+?)[-_. ]((?:az)?[\d.]+|[a-z]+)", whole, re.IGNORECASE)
        if parts and named_axis(parts[2]) in axes:
            return parts[1], parts[1]
    return name.stem, file
