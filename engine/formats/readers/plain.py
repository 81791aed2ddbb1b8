"""Plain columns. Whatever the headings and comments do not say, the user is asked; nothing is guessed."""

import re
from dataclasses import replace
from pathlib import PurePosixPath

import numpy as np

from engine.arrays import FloatArray
from engine.formats import header, units
from engine.formats.axes import UNKNOWN, named_axis
from engine.formats.columns import Column, answered_column, headings
from engine.formats.content import Content
from engine.formats.files import base_name
from engine.formats.numbers import NUMBER
from engine.formats.problems import FormatError, not_acceleration
from engine.formats.table import Table, has_table, read_table
from engine.formats.timebase import TimeBase, time_base
from engine.formats.trace import Trace

_QUESTIONS = {"units": "its unit", "dt_s": "its sampling interval", "columns": "what its columns are"}


def detect(content: Content) -> bool:
    return has_table(content.head)


def read(content: Content) -> list[Trace]:
    table, stated = stated_columns(content)
    notes = "\n".join(table.above)
    columns = _with_answers(stated, content.options.columns)
    signals = [
        (column, values)
        for column, values in zip(columns, table.columns, strict=True)
        if column.kind in ("acceleration", None)
    ]
    if not signals or any(column.kind == "a spectrum" for column in columns):
        kinds = dict.fromkeys(
            str(column.kind)
            for column in columns
            if column.kind not in ("time", "skip", "acceleration", None)
        )
        raise (
            not_acceleration(" and ".join(kinds))
            if kinds
            else FormatError("no column is an acceleration", ("columns",))
        )
    unit = stated_unit(notes) or content.options.units
    dt_s = stated_dt_s(notes) or content.options.dt_s
    clock = next((index for index, column in enumerate(columns) if column.kind == "time"), None)
    _ask_for(
        units=not unit and not all(column.unit for column, _ in signals),
        dt_s=clock is None and dt_s is None,
        columns=len(signals) > 1 and not all(column.understood for column in columns),
    )
    times = (
        TimeBase(dt_s or 0.0)
        if clock is None
        else time_base(table.columns[clock] * columns[clock].seconds_per_unit)
    )
    station, event = _identity(
        content.name, notes, [column for column in stated if column.axis], len(signals)
    )
    return [
        Trace(
            format="plain columns",
            station=station,
            event=event,
            sensor=column.qualifier if len(signals) > 3 else "",
            label=column.name,
            axis=column.axis or UNKNOWN,
            values=_without_empty_tail(values),
            times=times,
            scale=_scale(column.unit or unit or ""),
            dt_s=times.dt_s,
            start_utc=header.parse_instant(header.find(_note(r"start[ _]*(?:time)?[ _(]*utc\)?"), notes)),
            place=(_noted_number("lat(?:itude)?", notes), _noted_number("lon(?:gitude)?", notes)),
            synthetic=bool(header.find(r"\b(synthetic)\b", notes)),
            warnings=table.warnings,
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
    if len(columns) > 1 and not any(column.kind == "time" for column in columns) and columns[0].kind is None:
        columns[0] = _leading_column(
            columns[0], table.columns[0], answered=answers is not None and len(answers) == len(columns)
        )
    return table, [
        column if column.name else replace(column, name=f"column {number}")
        for number, column in enumerate(columns, 1)
    ]


def stated_unit(notes: str) -> str:
    unit = header.find(r"\bunits?\b *(?:[:=]|of|in|are)[ \t]*([^\s,;]+)", notes).strip("\"'()[].")
    if (quantity := units.quantity_of(unit)) in ("velocity", "displacement"):
        return "" if header.find(r"(acc)", notes) else _refuse(str(quantity))
    return unit if quantity else ""


def _refuse(quantity: str) -> str:
    raise not_acceleration(quantity)


def stated_dt_s(notes: str) -> float | None:
    match = re.search(
        rf"\b(?:dt|time[ _]step|sampling[ _]interval)(?:_s| *\(s(?:ec)?\))? *[:=] *({NUMBER})(?![\d.]|,\d) *(ms)?",
        notes,
        header.FLAGS,
    )
    return (header.leading_number(match[1]) or 0) * (1e-3 if match[2] else 1) or None if match else None


def _leading_column(column: Column, values: FloatArray, answered: bool) -> Column:
    """No accelerogram rises from end to end: such a column is time or, in whole steps, a counter."""
    steps = np.diff(values)
    if answered or not (steps >= 0).all() or values[-1] <= values[0]:
        return column
    return replace(column, kind="skip" if (values == values.round()).all() else "time")


def _with_answers(stated: list[Column], answers: tuple[str, ...] | None) -> list[Column]:
    if answers is None or all(column.understood for column in stated):
        return stated
    open_ones = [index for index, column in enumerate(stated) if not column.understood]
    if len(answers) != len(stated):
        if len(answers) != len(open_ones) or "time" in answers:
            raise FormatError(f"it has {len(stated)} columns but {len(answers)} were named", ("columns",))
        roles = dict(zip(open_ones, answers, strict=True))
    else:
        roles = {index: answers[index] for index in open_ones}
    columns = list(stated)
    for index, role in roles.items():
        answer = answered_column(role)
        columns[index] = replace(answer, unit=stated[index].unit or answer.unit)
    return columns


def _ask_for(**unknown: bool) -> None:
    if needs := tuple(name for name, needed in unknown.items() if needed):
        *others, last = (_QUESTIONS[name] for name in needs)
        raise FormatError(f"it does not say {', '.join(others)}{' or ' if others else ''}{last}", needs)


def _scale(unit: str) -> float:
    return units.to_cm_s2(unit)


def _without_empty_tail(values: FloatArray) -> FloatArray:
    """Columns of a spreadsheet need not be equally long."""
    return values[: len(values) - int(np.isnan(values)[::-1].argmin())]


def _identity(file: str, notes: str, directed: list[Column], signals: int) -> tuple[str, str]:
    """The station, and what keeps the file from others. `A_east.csv` and `A_north.csv` are one record."""
    name = PurePosixPath(base_name(file))
    station, event = name.stem, file
    if signals == 1 and directed:
        for whole in (name.stem, name.name):
            parts = re.fullmatch(r"(.+?)[-_. ]((?:az)?[\d.]+|[a-z]+)", whole, re.IGNORECASE)
            if parts and named_axis(parts[2]) == directed[0].axis:
                station = event = parts[1]
                break
    return header.find(_note("station(?:[ _](?:code|name))?"), notes).strip('",;\t ') or station, event


def _note(key: str) -> str:
    return rf"^[#%/! \t\"]*{key} *[:=](.*)"


def _noted_number(key: str, notes: str) -> float | None:
    value = header.find(_note(rf"(?:station[ _])?{key}(?:[ _(]*deg\)?)?"), notes)
    return header.degrees(
        header.find(r"^(-?[\d.]+)(?![\d.]|,\d)", value), header.find(r"[\d °]([NSEW])\b", value)
    )
