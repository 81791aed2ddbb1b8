"""Offsets from elsewhere, such as GNSS or another author, to set beside ours."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from engine.errors import ReadError
from engine.motion.aligned import COMPONENTS
from engine.tables.named_columns import Column, Row, Table, read_table

_CM = {"cm": 1.0, "m": 100.0, "mm": 0.1}
_STATION = Column(("station", "station code", "station name", "sta", "site", "motion", "record", "name"))
_SOURCE = Column(("source", "author", "reference"))
_OFFSETS = (
    Column(("east", "east offset", "offset east", "ew", "e", "de"), _CM),
    Column(("north", "north offset", "offset north", "ns", "n", "dn"), _CM),
    Column(("up", "up offset", "offset up", "vertical", "ud", "u", "du"), _CM),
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
    """By source. GO04 stands for C.GO04, unless the source lists that too."""
    names = (station.rpartition(".")[2].casefold(), station.casefold())
    matching = [reference for reference in references if reference.station.casefold() in names]
    matching.sort(key=lambda reference: names.index(reference.station.casefold()))
    return {reference.source: reference for reference in matching}


def _reference(table: Table, row: Row) -> Reference:
    station = table.text(row, _STATION)
    if not station:
        raise table.error(row, "it names no station")
    east, north, up = (
        None if table.number(row, column) is None else table.required(row, column) for column in _OFFSETS
    )
    return Reference(table.text(row, _SOURCE) or Path(table.path).stem, station, east, north, up)
