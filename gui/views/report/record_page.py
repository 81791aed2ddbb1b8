"""One record's page of the report."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from PySide6.QtCore import QRectF, Qt

from engine.formats.finding.file_names import base_name
from engine.motion.traces import QUANTITY_UNITS
from engine.processing.recipe import Recipe
from engine.processing.result import Result
from engine.study.entry import Entry
from engine.support.json_values import to_data
from gui.models.browser.record_columns import Column, remarks_on
from gui.views.report.sheet import Sheet
from gui.views.theme import Role
from gui.views.widgets.trace_axes import column_titles

_CURVES: dict[Role, str] = {"raw": "Raw", "dynamic": "Dynamic", "corrected": "Corrected", "fling": "Fling"}
_AXIS, _GAP = 34.0, 6.0
_CHARTS_HEIGHT = 305.0


def draw_record(sheet: Sheet, entry: Entry, result: Result | None, columns: Sequence[Column]) -> None:
    sheet.new_page()
    sheet.write(entry.title, 14, bold=True)
    if result is not None:
        sheet.table(
            [c.heading for c in columns], [[c.text(entry) for c in columns]], [c.numeric for c in columns]
        )
        _charts(sheet, result)
    for remark in remarks_on(entry):
        sheet.write(f"• {remark}")
    if entry.note:
        sheet.write(f"Note: {entry.note}", bold=True)
    choices = "; ".join(_choices(to_data(entry.recipe), to_data(Recipe())))
    sheet.write(f"Recipe: {choices}{'; otherwise' if choices else 'all'} automatic.", 7.5, role="muted")
    corrections = {**to_data(entry.source.options), **to_data(entry.source.overrides)}
    if given := [f"{name} = {value}" for name, value in corrections.items() if value not in (None, ())]:
        sheet.write(f"Given by hand: {'; '.join(given)}.", 7.5, role="muted")
    files = (
        f"{base_name(file)} ({sha[:12]})"
        for file, sha in zip(entry.source.files, entry.checksums, strict=False)
    )
    if entry.checksums:
        sheet.write(f"Source ({entry.format}; start of SHA-256): {', '.join(files)}", 7.5, role="muted")


def _choices(chosen: dict[str, Any], usual: dict[str, Any], prefix: str = "") -> Iterator[str]:
    for name, value in chosen.items():
        if isinstance(value, dict):
            yield from _choices(value, usual[name], f"{name}.")
        elif value != usual[name]:
            values = value if isinstance(value, tuple) else (value,)
            yield f"{prefix}{name} = " + ", ".join(
                f"{v:.5g}" if isinstance(v, float) else str(v) for v in values
            )


def _charts(sheet: Sheet, result: Result) -> None:
    motions = {role: getattr(result, role).rotated(result.axis_deg) for role in _CURVES}
    ranges = [span for _, span in result.offsets_along(result.axis_deg)]
    width, height = (sheet.width - _AXIS - 2 * _GAP) / 3, (_CHARTS_HEIGHT - 2 * _GAP) / 3
    top, times = sheet.y + 12, (result.motion.start_s, result.motion.end_s)
    for row, (quantity, unit) in enumerate(QUANTITY_UNITS.items()):
        held = [motions[role].of(quantity) for role in _CURVES if role != "raw"] + [np.array(ranges)] * (
            row == 2
        )
        low, high = min(0.0, *(each.min() for each in held)), max(1e-6, *(each.max() for each in held))
        span = (low - 0.08 * (high - low), high + 0.16 * (high - low))
        for place, title in enumerate(column_titles(result, "fling")):
            box = QRectF(_AXIS + place * (width + _GAP), top + row * (height + _GAP), width, height)
            curves = {role: traces.of(quantity)[place] for role, traces in motions.items()}
            to_page = sheet.chart(box, result.time_s, curves, span, ranges[place] if row == 2 else None)
            sheet.ticks(box, to_page, span, time=False, labelled=place == 0)
            sheet.ticks(box, to_page, times, time=True, labelled=row == 2)
            if row == 0:
                sheet.put(title, box.translated(0, -11), 8, Qt.AlignmentFlag.AlignHCenter)
            if place == 0:
                sheet.put(f"{quantity.capitalize()} ({unit})", box.translated(6, 1), 7)
    sheet.y = top + _CHARTS_HEIGHT + 11
    sheet.put("Time (s)", QRectF(_AXIS, sheet.y, sheet.width - _AXIS, 10), 7, Qt.AlignmentFlag.AlignHCenter)
    for place, (role, name) in enumerate(_CURVES.items()):
        sheet.put(f"— {name}", QRectF(_AXIS + 55 * place, sheet.y, 55, 10), 7, role=role)
    sheet.put(
        "Band: 90 % range of the offset", QRectF(0, sheet.y, sheet.width, 10), 7, Qt.AlignmentFlag.AlignRight
    )
    sheet.y += 14
