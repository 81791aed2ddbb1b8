"""Reads a fault from a file of any layout, and writes one as a table of corners."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from engine.errors import ReadError
from engine.faults.geometry import Fault, FaultError, Placement, Segment
from engine.faults.outlines import fault_on_map, segments_of, strip
from engine.faults.readers.position_columns import DEGREES, EAST, KM, LATITUDE, LONGITUDE, NORTH, position
from engine.faults.readers.shakemap import is_geojson, parse_geojson
from engine.faults.readers.slip_files import slip_parser
from engine.faults.readers.srcmod import is_fsp, parse_fsp
from engine.support.arrays import FloatArray
from engine.tables.named_columns import Column, Row, Table, parse_table, read_text

CORNER_NAMES = ("top_start", "top_end", "bottom_end", "bottom_start")

_SEGMENT = Column(("segment", "segment id", "segment no", "segment number", "seg", "plane", "quad"))
_CORNER = Column(("corner", "vertex"))
_DEPTH = Column(("depth", "dep", "z", "z depth"), KM)
_TOP = Column(("top_depth", "depth to top", "ztor", "ztop", "z2top", "htop", "top"), KM)
_SHAPE = (
    Column(("strike",), DEGREES),
    Column(("dip",), DEGREES),
    Column(("length", "len"), KM),
    Column(("width", "wid"), KM),
)
_LAYOUTS = [
    (*place, *size)
    for size in ((_DEPTH,), (_TOP, *_SHAPE))
    for place in ((LATITUDE, LONGITUDE), (EAST, NORTH))
]


def read_fault(path: str | Path, *, local: bool = False) -> Fault:
    """From a table of corners or of rectangles, a ShakeMap rupture or a slip model. Raises ReadError.

    A table with both kinds of position is read by latitude and longitude, or with `local` by east and north.
    """
    text, name = read_text(path), Path(path).stem
    try:
        if is_fsp(text):
            return parse_fsp(text, name)
        if parse_slip := slip_parser(text):
            return parse_slip(text, name).fault
        if is_geojson(text):
            return parse_geojson(text, name)
        table = parse_table(text, str(path), *_LAYOUTS, optional=(_SEGMENT, _CORNER))
        on_map = table.has(LATITUDE, LONGITUDE) and not (local and table.has(EAST, NORTH))
        return (_rectangles if table.has(_TOP, *_SHAPE) else _corners)(table, name, on_map)
    except FaultError as error:
        raise ReadError(str(path), str(error)) from None


def corner_rows(fault: Fault) -> list[list[object]]:
    """The fault as a table, headings first, that `read_fault` reads back."""
    place = ["lat_deg", "lon_deg"] if fault.origin_deg else ["x_east_km", "y_north_km"]
    rows: list[list[object]] = [["segment", "corner", *place, "depth_km"]]
    for number, segment in enumerate(fault.segments, 1):
        for corner, (east, north, depth) in zip(CORNER_NAMES, segment.corners, strict=True):
            plan = fault.to_geographic(east, north) if fault.origin_deg else (east, north)
            rows.append([number, corner, *(f"{value:.8f}" for value in plan), f"{depth:.6f}"])
    return rows


def _rectangles(table: Table, name: str, on_map: bool) -> Fault:
    placements, segments = [], []
    for row in table.rows:
        top, strike, dip, length, width = (table.required(row, column) for column in (_TOP, *_SHAPE))
        plan = position(table, row) if on_map else (table.required(row, EAST), table.required(row, NORTH))
        try:
            segments.append(Segment.rectangle(strike, dip, length, width, top, *plan))
        except FaultError as error:
            raise table.error(row, str(error)) from None
        placements.append(Placement(*plan, top, strike, dip, length, width))
    return Fault.from_placements(placements, name) if on_map else Fault(tuple(segments), None, name)


def _corners(table: Table, name: str, on_map: bool) -> Fault:
    def point(row: Row) -> tuple[float, ...]:
        plan = (
            position(table, row)[::-1] if on_map else (table.required(row, EAST), table.required(row, NORTH))
        )
        return (*plan, table.required(row, _DEPTH))

    labels: list[str] = []
    quadrilaterals: list[FloatArray] = []
    for label, rows in _groups(table):
        by_name = {re.sub(r"\W+", "_", table.text(row, _CORNER).lower()): row for row in rows}
        named = len(rows) == 4 and set(by_name) == set(CORNER_NAMES)
        points = np.array([point(row) for row in ([by_name[key] for key in CORNER_NAMES] if named else rows)])
        try:
            pieces = [points] if named else strip(points)
        except FaultError as error:
            raise FaultError(f"segment {label}: {error}") from None
        if not pieces:
            raise FaultError(f"segment {label}: its corners enclose no area")
        labels += [label] * len(pieces)
        quadrilaterals += pieces
    if on_map:
        return fault_on_map(quadrilaterals, name, labels)
    return Fault(segments_of(np.array(quadrilaterals), labels), None, name)


def _groups(table: Table) -> Iterator[tuple[str, list[Row]]]:
    """The rows of each segment: by label, which may stand on the first row alone, or else four at a time."""
    if not table.has(_SEGMENT):
        size = 4 if len(table.rows) > 5 else 5
        for start in range(0, len(table.rows), size):
            yield str(start // size + 1), list(table.rows[start : start + size])
        return
    groups: dict[str, list[Row]] = {}
    label = "1"
    for row in table.rows:
        label = table.text(row, _SEGMENT) or label
        groups.setdefault(label, []).append(row)
    yield from groups.items()
