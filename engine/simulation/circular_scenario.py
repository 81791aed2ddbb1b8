"""The circular fault as a scenario, with sites on its axis. It slips towards the east."""

from dataclasses import dataclass, field

import numpy as np

from engine.simulation.circular import CircularFault
from engine.simulation.finite.simulated_motion import PRE_EVENT_S, TAIL_S, SiteMotion, traces_of
from engine.simulation.range_checks import SimulationError, check_range

_SAMPLES_PER_RISE = 100
_MOST_SAMPLES = 400_000


@dataclass(frozen=True, kw_only=True)
class CircularScenario:
    name: str = ""
    notes: str = ""
    circular: CircularFault = field(default_factory=CircularFault)
    distances_m: tuple[float, ...]

    def __post_init__(self) -> None:
        if not self.distances_m:
            raise SimulationError("distances_m needs at least one distance")
        for z_m in self.distances_m:
            check_range("each of distances_m", z_m, 0, 1e7)


def circular_motion(fault: CircularFault, z_m: float) -> SiteMotion:
    end_s = fault.settled_s(z_m)
    dt_s = max(
        min(fault.rise_time_s / _SAMPLES_PER_RISE, 0.01), (PRE_EVENT_S + end_s + TAIL_S) / _MOST_SAMPLES
    )
    before = round(PRE_EVENT_S / dt_s)
    time_s = dt_s * np.arange(-before - 1, round((end_s + TAIL_S) / dt_s), dtype=np.float64)
    moving = np.clip(time_s, 0, end_s)
    distinct, place = np.unique(moving, return_inverse=True)
    terms, east_cm = fault.terms(z_m, distinct), np.array([100.0, 0.0, 0.0])
    static, dynamic = (
        traces_of(np.outer(east_cm, terms[name][place]), dt_s) for name in ("static", "dynamic")
    )
    return SiteMotion(
        f"Circular {z_m:g} m", east_cm * fault.static_m(z_m), static, dynamic, dt_s, -before * dt_s, end_s
    )
