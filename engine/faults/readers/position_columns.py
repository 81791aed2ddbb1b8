"""The position columns that fault tables and site tables share."""

import re

from engine.faults.geometry import FaultError, check_position
from engine.tables.named_columns import Column, Row, Table

KM = {"km": 1.0, "m": 0.001}
DEGREES = dict.fromkeys(("deg", "degree", "degrees", "dd", "decimal degrees", "WGS84"), 1.0)
_NORTH = {**DEGREES, "N": 1.0, "deg N": 1.0, "S": -1.0, "deg S": -1.0}
_EAST = {**DEGREES, "E": 1.0, "deg E": 1.0, "W": -1.0, "deg W": -1.0}


def _spellings(*names: str) -> tuple[str, ...]:
    owners = ("", "station ", "site ", "sta ", "st ", "top centre ", "top center ")
    return tuple(owner + name for owner in owners for name in names)


LATITUDE = Column(_spellings("lat", "latitude"), _NORTH)
LONGITUDE = Column(_spellings("lon", "longitude", "long", "lng"), _EAST)
EAST = Column(("x_east", "east", "x"), KM)
NORTH = Column(("y_north", "north", "y"), KM)

_SEXAGESIMAL = re.compile(
    r"""(?P<sign>[-+NSEW]?)\s*(?P<degrees>\d+(?:[.,]\d+)?)\s*[°º]?
    (?:(?<=[°º\s])\s*(?P<minutes>[0-5]?\d(?:[.,]\d+)?)\s*['′’]
    (?:\s*(?P<seconds>[0-5]?\d(?:[.,]\d+)?)\s*(?:["″”]|''))?)?\s*(?P<half>[NSEW]?)""",
    re.VERBOSE,
)


def position(table: Table, row: Row) -> tuple[float, float]:
    """Latitude and longitude in degrees. Raises ReadError."""
    latitude, longitude = _angle(table, row, LATITUDE, "NS"), _angle(table, row, LONGITUDE, "EW")
    try:
        check_position(latitude, longitude)
    except FaultError as error:
        raise table.error(row, str(error)) from None
    return latitude, longitude


def _angle(table: Table, row: Row, column: Column, halves: str) -> float:
    """Decimal degrees, or forms such as 23.5N and 23°30'15"S."""
    written = _SEXAGESIMAL.fullmatch(table.text(row, column).upper())
    marks = written["sign"] + written["half"] if written else ""
    if not written or len(marks) > 1 or marks not in f"+-{halves}":
        return table.required(row, column)
    parts = [float((written[name] or "0").replace(",", ".")) for name in ("degrees", "minutes", "seconds")]
    size = parts[0] + parts[1] / 60 + parts[2] / 3600
    # A letter in the cell outranks one in the heading.
    heading = 1.0 if marks.isalpha() else column.units.get(table.unit(column) or "", 1.0)
    return heading * (-size if marks in ("-", "S", "W") else size)
