"""Offsets from elsewhere, such as GNSS or another author, to set beside ours."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from engine.errors import ReadError
from engine.motion.aligned import COMPONENTS
from engine.study.stations.station_codes import StationIndex
from engine.tables.named_columns import Column, Row, Table, read_table

_CM = {"cm": 1.0, "m": 100.0, "mm": 0.1}
_LARGEST_CM = 10_000
_STATION = Column(
    ("station", "station code", "station name", "sta", "site", "motion", "record", "name", "code", "id")
)
_SOURCE = Column(("source", "author", "reference"))
_OFFSETS = (
    Column(("east", "east offset", "offset east", "ew", "e", "de", "ue", "d east"), _CM),
    Column(("north", "north offset", "offset north", "ns", "n", "dn", "un", "d north"), _CM),
    Column(("up", "up offset", "offset up", "vertical", "ud", "u", "du", "uz", "dz", "d up"), _CM),
)


@dataclass(frozen=True)
class Reference:
    source: str
    station: str
    east_cm: float | None = None
    north_cm: float | None = None
    up_cm: float | None = None


def read_references(path: str | Path) -> tuple[Reference, ...]:
    """From a table of station, east, north and up. Without a `source` column, the file names the source."""
    table = read_table(path, *((_STATION, column) for column in _OFFSETS), optional=(_SOURCE,))
    for name, column in zip(COMPONENTS, _OFFSETS, strict=True):
        if table.has(column) and table.unit(column) is None:
            raise ReadError(table.path, f"the {name} column names no unit; head it {name}_cm or {name}_m")
    found: dict[tuple[str, str], Reference] = {}
    for row in table.rows:
        reference = _reference(table, row)
        key = (reference.source, reference.station.casefold())
        if found.setdefault(key, reference) != reference:
            raise table.error(row, f"{reference.station} is listed twice with different offsets")
    return tuple(found.values())


def references_for(station: str, references: Iterable[Reference]) -> dict[str, Reference]:
    """By source, under the closest spelling that it lists: GO04 stands for C.GO04."""
    by_source: dict[str, list[Reference]] = {}
    for reference in references:
        by_source.setdefault(reference.source, []).append(reference)
    rows = {
        source: _index(tuple(each.station for each in listed)).rows(station)
        for source, listed in by_source.items()
    }
    return {source: by_source[source][found[0]] for source, found in rows.items() if len(found) == 1}


@lru_cache(maxsize=16)
def _index(stations: tuple[str, ...]) -> StationIndex:
    return StationIndex((station,) for station in stations)


def _offset(table: Table, row: Row, column: Column) -> float | None:
    written = table.text(row, column)
    if re.fullmatch(r"-9{3,}([.,][09]*)?|9{4,}([.,][09]*)?", written) or table.number(row, column) is None:
        return None
    if abs(offset := table.required(row, column)) > _LARGEST_CM:
        raise table.error(
            row, f"{written} is over 100 m, so it is a position or in another unit, not an offset"
        )
    return offset


def _reference(table: Table, row: Row) -> Reference:
    station = table.text(row, _STATION)
    if not station:
        raise table.error(row, "it names no station")
    east, north, up = (_offset(table, row, column) for column in _OFFSETS)
    return Reference(table.text(row, _SOURCE) or Path(table.path).stem, station, east, north, up)
