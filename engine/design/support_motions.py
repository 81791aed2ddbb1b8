"""The motions of a structure's separate supports, on one clock."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.design.design_limits import LONGEST_S, DesignError, check_within
from engine.design.design_motion import DesignMotion
from engine.design.ground_parts import delayed
from engine.motion.rotation import rotation_to
from engine.motion.traces import Traces
from engine.simulation.finite.simulated_motion import SiteMotion
from engine.support.arrays import FloatArray

_LARGEST_SHARE = 10.0


@dataclass(frozen=True)
class Support:
    """It has a design motion's shaking, and shares of its fling. A negative share reverses the fling."""

    name: str
    fling_share: float = 1.0
    up_share: float | None = None
    """Of the vertical fling; if open, the same as of the horizontal one."""
    delay_s: float = 0.0
    """Of the whole motion, to the nearest sample."""

    def __post_init__(self) -> None:
        if not self.name.strip():
            raise DesignError("A support needs a name.")
        for share in self.shares:
            check_within("A support's share of the fling", share, -_LARGEST_SHARE, _LARGEST_SHARE)
        check_within("A support's delay", self.delay_s, 0, LONGEST_S, "s")

    @property
    def shares(self) -> FloatArray:
        """For east, north and up."""
        return np.array(
            [*[self.fling_share] * 2, self.fling_share if self.up_share is None else self.up_share]
        )


BOTH_SIDES = (Support("This side"), Support("Far side", -1.0))
"""The far side of a vertical fault moves as much the other way."""


@dataclass(frozen=True, eq=False)
class SupportMotions:
    """All start from rest at time zero, and end at rest."""

    title: str
    names: tuple[str, ...]
    acceleration_cm_s2: FloatArray
    """[support, (east, north, up), sample]."""
    offset_cm: FloatArray
    dt_s: float
    notes: tuple[str, ...] = ()

    @property
    def time_s(self) -> FloatArray:
        return np.asarray(self.dt_s * np.arange(self.acceleration_cm_s2.shape[2]))

    def traces(self, x_azimuth_deg: float) -> Traces:
        """[support, (X, Y, Z), sample]."""
        return Traces.from_acceleration(model_axes(x_azimuth_deg) @ self.acceleration_cm_s2, self.dt_s)


def model_axes(x_azimuth_deg: float) -> FloatArray:
    """From east, north, up to right-handed axes: X along the azimuth, Y 90° to its left, and Z up."""
    check_within("The azimuth of X", x_azimuth_deg, -360, 360, "degrees")
    along, right, up = rotation_to(x_azimuth_deg)
    return np.array([along, 0.0 - right, up])


def supports_of(motion: DesignMotion, supports: Sequence[Support]) -> SupportMotions:
    names = [each.name.strip().casefold() for each in supports]
    if not names:
        raise DesignError("There must be at least one support.")
    if twice := next(
        (each for each, name in zip(supports, names, strict=True) if names.count(name) > 1), None
    ):
        raise DesignError(f"Two supports are named {twice.name!r}.")
    rows = [motion.shaking_cm_s2 + each.shares[:, None] * motion.fling_cm_s2 for each in supports]
    notes = ["All supports have the same shaking, and their own shares of the fling."] * (len(supports) > 1)
    if motion.start_s:
        notes.append(f"Time zero is {motion.start_s:g} s on the record's clock.")
    return SupportMotions(
        f"{motion.parts.record.station} {motion.parts.record.sensor}".strip(),
        tuple(each.name for each in supports),
        _on_one_clock(rows, [round(each.delay_s / motion.dt_s) for each in supports]),
        np.array([each.shares * motion.offset_cm for each in supports]) + 0.0,
        motion.dt_s,
        (f"The shaking is scaled by {motion.scale:.4g}.", *motion.notes, *notes, *motion.warnings),
    )


def simulated_supports(title: str, sites: Sequence[SiteMotion]) -> SupportMotions:
    """Each site is a support."""
    dt_s, first_s = sites[0].dt_s, min(site.start_s for site in sites)
    if any(abs(site.dt_s / dt_s - 1) > 1e-9 for site in sites):
        raise DesignError("The simulated sites have different time steps, so they share no clock.")
    rows = [site.total.acceleration for site in sites]
    doubts = dict.fromkeys(warning for site in sites for warning in site.warnings)
    return SupportMotions(
        title,
        tuple(site.station for site in sites),
        _on_one_clock(rows, [round((site.start_s - first_s) / dt_s) for site in sites]),
        np.array([site.offset_cm for site in sites]),
        dt_s,
        (
            f"The motions are simulated, and hold long periods only. The rupture starts at {-first_s:g} s.",
            *doubts,
        ),
    )


def _on_one_clock(rows: Sequence[FloatArray], delays: Sequence[int]) -> FloatArray:
    joined = np.zeros(
        (len(rows), 3, max(each.shape[1] + delay for each, delay in zip(rows, delays, strict=True)))
    )
    for place, each, delay in zip(joined, rows, delays, strict=True):
        place[:, : delay + each.shape[1]] = delayed(each, delay)
    return joined
