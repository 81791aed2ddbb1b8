"""Coordinates from a table, for records whose files hold none."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from engine.errors import ReadError
from engine.formats import Source
from engine.site_effects.sites import read_sites
from engine.study.entry import Entry


def placed_sources(entries: Sequence[Entry], table: Path) -> dict[str, Source]:
    """By entry id. A name that the table puts in two places is left out. Raises ReadError."""
    sites = read_sites(table)
    if sites.local:
        raise ReadError(str(table), "it has no columns of latitude and longitude")
    places: dict[str, set[tuple[float, float]]] = {}
    for site in sites.sites:
        places.setdefault(site.station.casefold(), set()).add(site.position)
    sources = {}
    for entry in entries:
        found = places.get(entry.station.casefold(), set())
        if entry.format and entry.latitude_deg is None and len(found) == 1:
            ((latitude, longitude),) = found
            overrides = replace(entry.source.overrides, latitude_deg=latitude, longitude_deg=longitude)
            sources[entry.id] = replace(entry.source, overrides=overrides)
    return sources
