"""What solving an earthquake's offsets together gives."""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from engine.event.observations import Estimate, Observation
from engine.faults.geometry import Fault
from engine.faults.slip_model import SlipModel
from engine.motion.aligned import Span
from engine.support.arrays import FloatArray

_CONFLICT_IN_RANGES = 1.6
"""Two right answers differ by more than this, in units of their ranges added in quadrature, once in 100."""


@dataclass(frozen=True, kw_only=True)
class StationOffsets:
    observation: Observation
    others: Estimate = field(default_factory=Estimate)
    """What all the other data predict here."""
    joint: Estimate = field(default_factory=Estimate)
    """Its own offset and `others` together; the former alone where there is no solution."""
    near_trace: bool = False
    warnings: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        return self.observation.name

    @property
    def alone(self) -> Estimate:
        return self.observation.alone

    @property
    def remarks(self) -> list[str]:
        return [*self.observation.warnings, *self.warnings]

    @cached_property
    def conflicts(self) -> FloatArray:
        """By component: above 1 where `alone` and `others` conflict, and NaN with nothing to compare."""
        own, other = self.alone.values, self.others.values
        own[0] = self.observation.evidence_cm
        apart = own[0] - other[0]
        # Each range counts on the side that faces the other.
        facing = np.hypot(
            np.where(apart > 0, own[0] - own[1], own[2] - own[0]),
            np.where(apart > 0, other[2] - other[0], other[0] - other[1]),
        )
        return np.asarray(np.abs(apart) / (_CONFLICT_IN_RANGES * np.maximum(facing, 0.1)))

    @property
    def conflict(self) -> float | None:
        worst = float(np.fmax.reduce(self.conflicts))
        return None if math.isnan(worst) else worst

    @property
    def agrees(self) -> bool | None:
        return None if (conflict := self.conflict) is None else conflict <= 1


@dataclass(frozen=True, kw_only=True, eq=False)
class EventSolution:
    stations: tuple[StationOffsets, ...]
    """In the order of the observations."""
    fault: Fault
    slip: SlipModel | None = None
    """None, like the magnitude, if there is a problem."""
    magnitude_range: Span | None = None
    problem: str | None = None
    """Why there is no magnitude, in whole sentences."""
    warnings: tuple[str, ...] = ()

    @property
    def magnitude(self) -> float | None:
        return None if self.slip is None else self.slip.magnitude

    @property
    def data_words(self) -> str:
        """Such as "27 records and 3 GNSS sites": those whose offsets are in it."""
        kinds = [each.observation.kind for each in self.stations if each.conflict is not None]
        counts = {"record": kinds.count("record"), "GNSS site": kinds.count("gnss")}
        return " and ".join(f"{count} {noun}{'s' * (count > 1)}" for noun, count in counts.items() if count)

    def of_kind(self, *kinds: str) -> list[StationOffsets]:
        """Those that disagree come first, the worst at the top."""
        chosen = (each for each in self.stations if each.observation.kind in kinds)
        return sorted(chosen, key=lambda each: -1 if each.conflict is None else each.conflict, reverse=True)
