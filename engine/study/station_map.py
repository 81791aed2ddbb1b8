"""Stations and their horizontal offsets on a plane, in kilometres from the fault or the first station."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.faults import Fault
from engine.faults.projection import Origin, convergence_deg, to_local
from engine.motion.rotation import rotation_to
from engine.study.entry import Entry
from engine.study.references import Reference, references_for
from engine.support.arrays import FloatArray

_LONGEST_ARROW = 0.25
"""As a share of the map's size."""


@dataclass(frozen=True, eq=False)
class StationMap:
    origin: Origin
    entries: tuple[Entry, ...]
    position_km: FloatArray
    """[station, (east, north)]."""
    offset_cm: FloatArray
    """The same shape, on the map's grid; NaN for none, or for an unusable or rejected record."""
    reference_cm: FloatArray
    """From the first source that has the station."""
    km_per_cm: float
    scale_cm: float
    """A round length for the scale arrow."""


def station_map(
    entries: Sequence[Entry], fault: Fault | None, references: Sequence[Reference]
) -> StationMap | None:
    """None if no station has coordinates."""
    places = {
        e: (e.latitude_deg, e.longitude_deg)
        for e in entries
        if e.latitude_deg is not None and e.longitude_deg is not None
    }
    if not places:
        return None
    origin = (fault and fault.origin_deg) or next(iter(places.values()))
    position = np.column_stack(to_local(origin, *np.array(list(places.values())).T))
    vectors = np.array(
        [
            np.array([_offset(entry), _reference(entry, references)], dtype=np.float64)
            @ rotation_to(convergence_deg(origin, *place))[[1, 0], :2].T
            for entry, place in places.items()
        ]
    )
    longest = max(float(np.nan_to_num(np.linalg.norm(vectors, axis=2)).max()), 1.0)
    size_km = max(float(np.ptp(position, axis=0).max()), 10.0)
    decade = 10 ** math.floor(math.log10(longest))
    scale = decade * max(step for step in (1, 2, 5) if step * decade <= longest)
    return StationMap(
        origin,
        tuple(places),
        position,
        vectors[:, 0],
        vectors[:, 1],
        _LONGEST_ARROW * size_km / longest,
        scale,
    )


def _offset(entry: Entry) -> tuple[float | None, float | None]:
    summary = entry.summary
    if summary is None or entry.review == "rejected":
        return None, None
    if summary.quality.status == "unusable" and entry.review != "accepted":
        return None, None
    return summary.offset_cm.east, summary.offset_cm.north


def _reference(entry: Entry, references: Sequence[Reference]) -> tuple[float | None, float | None]:
    found = references_for(entry.station, references).values()
    return next(((each.east_cm, each.north_cm) for each in found), (None, None))
