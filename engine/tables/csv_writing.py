"""Writes CSV for spreadsheets, in which users' text stays text."""

import csv
import io
import math
import re
from collections.abc import Iterable
from pathlib import Path

from engine.support.safe_writing import write_bytes

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_SIGNED_NUMBER = re.compile(r"[-+](\d+\.?\d*|\.\d+)")


def csv_bytes(rows: Iterable[Iterable[object]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(map(_cell, row) for row in rows)
    # The byte-order mark is how spreadsheets know UTF-8.
    return text.getvalue().encode("utf-8-sig", errors="replace")


def write_rows(path: Path, rows: Iterable[Iterable[object]]) -> Path:
    write_bytes(path, csv_bytes(rows))
    return path


def _cell(value: object) -> object:
    if isinstance(value, float):
        return f"{value:.10g}" if math.isfinite(value) else ""
    if not isinstance(value, str) or _SIGNED_NUMBER.fullmatch(value):
        return value
    return f"'{value}" if value.lstrip(" ").startswith(_FORMULA_STARTS) else value
