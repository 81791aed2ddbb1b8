"""Reads a table of GNSS offsets."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from engine.errors import ReadError
from engine.event.observations import SIGMAS_IN_RANGE, Estimate, Observation, Triple
from engine.faults.readers.position_columns import LATITUDE, LONGITUDE, position
from engine.motion.aligned import COMPONENTS
from engine.tables.named_columns import Column, Row, Table, read_table

USUAL_SIGMA_CM = (0.7, 0.7, 2.0)
"""For a table that states none."""
_LEAST_SIGMA_CM = (0.2, 0.2, 0.5)
"""Formal errors leave out the monument's own movement and the first afterslip."""
_LARGEST_CM = 8000.0
_CM = {"cm": 1.0, "m": 100.0, "mm": 0.1}
_SITE = Column(("site", "station", "sta", "site code", "station code", "code", "name", "id"))
_WORDS = (("east", "e", "ew"), ("north", "n", "ns"), ("up", "u", "ud", "vertical"))
_OFFSETS = tuple(
    Column(
        tuple(form.format(word) for form in ("{}", "d{}", "{} offset", "offset {}", "u{}") for word in words),
        _CM,
    )
    for words in _WORDS
)
_SIGMA_FORMS = ("{} sigma", "sigma {}", "sig {}", "{} sd", "sd{}", "s{}", "{} std", "{} error", "{} err")
_SIGMAS = tuple(
    Column(tuple(form.format(word) for form in _SIGMA_FORMS for word in words), _CM) for words in _WORDS
)


@dataclass(frozen=True, kw_only=True)
class GnssSite:
    name: str
    position_deg: tuple[float, float]
    offset_cm: Triple
    sigma_cm: Triple = (None, None, None)
    """One standard deviation, where the table states it."""

    @property
    def observation(self) -> Observation:
        offset, stated = np.array([self.offset_cm, self.sigma_cm], float)
        half = SIGMAS_IN_RANGE * np.where(np.isnan(stated), USUAL_SIGMA_CM, np.fmax(stated, _LEAST_SIGMA_CM))
        alone = Estimate.of(offset, offset - half, offset + half)
        return Observation(name=self.name, kind="gnss", position_deg=self.position_deg, alone=alone)


@dataclass(frozen=True, kw_only=True)
class GnssTable:
    """Holds its values, so a study that stores it does not need the file again."""

    name: str
    sites: tuple[GnssSite, ...]
    errors: tuple[str, ...] = ()
    """Why rows could not be used, each starting with its line."""


def read_gnss(path: str | Path) -> GnssTable:
    """Latitude, longitude and any of east, north and up, each with a unit. Raises ReadError."""
    layouts = ((LATITUDE, LONGITUDE, column) for column in _OFFSETS)
    table = read_table(path, *layouts, optional=(_SITE, *_SIGMAS))
    for name, offset, sigma in zip(COMPONENTS, _OFFSETS, _SIGMAS, strict=True):
        for column, heading in ((offset, name), (sigma, f"{name}_sigma")):
            if table.has(column) and table.unit(column) is None:
                written = table.headings[table.found[column][0]]
                raise ReadError(
                    table.path, f"the column {written!r} names no unit; head it {heading}_cm or _m"
                )
    # A row that is there twice must not count twice.
    sites: dict[object, GnssSite] = {}
    errors = []
    for row in table.rows:
        try:
            site = _site(table, row)
            sites.setdefault((site.position_deg, site.offset_cm), site)
        except ReadError as error:
            errors.append(error.cause)
    if not sites:
        raise ReadError(table.path, f"no row can be used; {errors[0]}")
    return GnssTable(name=Path(path).name, sites=tuple(sites.values()), errors=tuple(errors))


def _site(table: Table, row: Row) -> GnssSite:
    offset, sigma = _triple(table, row, _OFFSETS), _triple(table, row, _SIGMAS)
    if all(value is None for value in offset):
        raise table.error(row, "it has no offset")
    if any(value is not None and abs(value) > _LARGEST_CM for value in offset):
        raise table.error(
            row, "no earthquake moves the ground over 80 m; is it a position, or the wrong unit?"
        )
    if any(value is not None and value < 0 for value in sigma):
        raise table.error(row, "a standard deviation is negative")
    name = table.text(row, _SITE) or f"line {row.line}"
    return GnssSite(name=name, position_deg=position(table, row), offset_cm=offset, sigma_cm=sigma)


def _triple(table: Table, row: Row, columns: tuple[Column, ...]) -> Triple:
    def value(column: Column) -> float | None:
        # Tables mark a missing value with -999 or the like.
        missing = re.fullmatch(r"(-9{3,}|9{4,})([.,]0*)?", table.text(row, column))
        return None if missing or table.number(row, column) is None else table.required(row, column)

    east, north, up = map(value, columns)
    return east, north, up
