"""A study: the records of one earthquake, with everything the user has decided about them."""

from dataclasses import dataclass

from engine.faults import Fault, FaultError, Location, locate
from engine.study.entry import Entry
from engine.study.references import Reference


@dataclass(frozen=True)
class Study:
    entries: tuple[Entry, ...] = ()
    fault: Fault | None = None
    references: tuple[Reference, ...] = ()


def location_at(
    fault: Fault | None, latitude_deg: float | None, longitude_deg: float | None
) -> Location | None:
    """A station's distance from the fault and its side, if both are on the map."""
    if fault is None or latitude_deg is None or longitude_deg is None:
        return None
    try:
        return locate(fault, latitude_deg, longitude_deg)
    except FaultError:
        return None
