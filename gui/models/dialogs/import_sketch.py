"""What a file's samples look like, before and while the user answers for it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.formats import Failure, ImportOptions, read_records
from engine.formats.finding.file_names import base_name
from engine.formats.preview import Layout
from engine.motion.record import Channel, Record
from engine.support.arrays import FloatArray

_STAND_IN_DT_S = 0.01
_STAND_IN_UNIT = "cm/s2"
"""The engine's own, which leaves the values as they are in the file."""
_MOST_TRACES = 3


@dataclass(frozen=True, eq=False)
class Sketch:
    names: tuple[str, ...] = ()
    traces: tuple[tuple[FloatArray, FloatArray], ...] = ()
    """Time in s and acceleration in cm/s²; sample numbers or the file's own values until these are known."""
    timed: bool = False
    calibrated: bool = False
    problem: str = ""
    """Why the answers do not open the file."""
    warnings: tuple[str, ...] = ()

    @property
    def peaks(self) -> list[float]:
        return [float(np.abs(values).max()) for _, values in self.traces]


def sketch(files: Sequence[str], layout: Layout, needs: Sequence[str], answers: ImportOptions) -> Sketch:
    """Stand-ins for the missing answers serve only to draw. They never reach the study."""
    records, failures = read_records(files, answers)
    if not failures:
        return replace(
            _drawn(records, {}, timed=True), calibrated=True, warnings=records[0].warnings if records else ()
        )
    timed = "dt_s" not in needs or answers.dt_s is not None
    calibrated = "units" not in needs or answers.units is not None
    completed = replace(
        answers,
        units=answers.units if calibrated else _STAND_IN_UNIT,
        dt_s=answers.dt_s if timed else _STAND_IN_DT_S,
    )
    records, headings = read_records(files, completed)[0], dict[str, str]()
    if not records and None in layout.roles:
        roles, headings = _stand_in_roles(layout)
        records = read_records(files, replace(completed, columns=roles))[0]
    return replace(_drawn(records, headings, timed=timed), calibrated=calibrated, problem=_brief(failures[0]))


def _drawn(records: Sequence[Record], headings: Mapping[str, str], *, timed: bool) -> Sketch:
    channels = [channel for record in records for channel in record.channels][:_MOST_TRACES]
    names = tuple(headings.get(name, name) for name in map(_direction, channels))
    traces = tuple(
        (np.arange(each.npts, dtype=np.float64) * (each.dt_s if timed else 1.0), each.acceleration_cm_s2)
        for each in channels
    )
    return Sketch(names, traces, timed)


def _stand_in_roles(layout: Layout) -> tuple[tuple[str, ...], dict[str, str]]:
    """A role for every column, and the heading of the column that stands in for each direction."""
    stated = [role for role in layout.roles if role not in (None, "time", "skip")]
    free = (
        []
        if len(stated) >= _MOST_TRACES
        else [role for role in ("east", "north", "up") if role not in stated]
    )
    roles = tuple(role or (free.pop(0) if free else "skip") for role in layout.roles)
    return roles, {
        role.capitalize(): name.capitalize() for role, name in zip(roles, layout.headings, strict=True)
    }


def _direction(channel: Channel) -> str:
    if channel.vertical:
        return "Up"
    if channel.azimuth_deg is None:
        return channel.label
    return {0.0: "North", 90.0: "East"}.get(channel.azimuth_deg, f"Towards {channel.azimuth_deg:g}°")


def _brief(failure: Failure) -> str:
    return f"{failure.message.replace(failure.path, base_name(failure.path), 1)}."
