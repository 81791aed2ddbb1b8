"""A record's channels on one time base and one set of axes."""

from dataclasses import dataclass, replace
from datetime import datetime

import numpy as np

from engine.motion.rotation import rotation_to
from engine.support.arrays import FloatArray

EAST, NORTH, UP = 0, 1, 2
COMPONENTS = ("east", "north", "up")
DIRECTIONS = ("east", "north", "h1", "h2", "up")
"""h1 and h2 are a sensor's own horizontals, where east and north cannot be had from them."""

Span = tuple[float, float]
"""A low and a high value; for times, seconds after the first sample of the aligned record."""


@dataclass(frozen=True)
class Frame:
    """Which directions the sensor measured. Rows it did not measure hold zeros."""

    horizontals: int = 2
    vertical: bool = True
    oriented: bool = True
    """False if azimuths are unknown: "north" is then the first horizontal and "east" the second."""
    lone_azimuth_deg: float | None = None
    """The axis of the only horizontal, along which all horizontal motion then lies."""

    @property
    def known(self) -> tuple[bool, bool, bool]:
        """Whether the east, north and up rows are true components of the ground's motion."""
        if not self.oriented or self.horizontals == 0:
            return False, False, self.vertical
        if self.lone_azimuth_deg is None:
            return True, True, self.vertical
        axis = self.lone_azimuth_deg % 180
        return axis == 90, axis == 0, self.vertical

    @property
    def directions(self) -> dict[str, FloatArray]:
        """Those of `DIRECTIONS` that were measured, as unit vectors over the rows."""
        compass = zip(COMPONENTS, np.eye(3), self.known, strict=True)
        found = {name: axis for name, axis, known in compass if known}
        if not any(self.known[:UP]):
            own = rotation_to(self.lone_azimuth_deg or 0.0)[: self.horizontals]
            found = dict(zip(("h1", "h2"), own, strict=False)) | found
        return found

    @property
    def has_azimuths(self) -> bool:
        """Whether a direction found in the horizontal plane is a compass direction."""
        return self.oriented and self.horizontals == 2


@dataclass(frozen=True, eq=False)
class Motion:
    """Acceleration in cm/s² with rows east, north, up."""

    acceleration: FloatArray
    dt_s: float
    frame: Frame = Frame()
    start_s: float = 0.0
    """Time of the first sample; above zero once trimmed."""
    epoch_utc: datetime | None = None
    """The instant of time zero."""
    warnings: tuple[str, ...] = ()

    @property
    def npts(self) -> int:
        return int(self.acceleration.shape[1])

    @property
    def end_s(self) -> float:
        return self.start_s + (self.npts - 1) * self.dt_s

    @property
    def time_s(self) -> FloatArray:
        return self.start_s + np.arange(self.npts, dtype=np.float64) * self.dt_s

    def index(self, time_s: float) -> int:
        """The sample nearest to a time."""
        return min(max(round((time_s - self.start_s) / self.dt_s), 0), self.npts - 1)

    def samples(self, span_s: Span) -> slice:
        """The samples of a time span, both ends included."""
        return slice(self.index(span_s[0]), self.index(span_s[1]) + 1)

    def trimmed(self, span_s: Span) -> "Motion":
        kept = self.samples(span_s)
        return replace(
            self, acceleration=self.acceleration[:, kept], start_s=self.start_s + kept.start * self.dt_s
        )

    def demeaned(self, span_s: Span) -> "Motion":
        """a(t) minus its mean over a time span, per component."""
        mean = self.acceleration[:, self.samples(span_s)].mean(axis=1, keepdims=True)
        return replace(self, acceleration=self.acceleration - mean)
