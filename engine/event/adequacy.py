"""Whether a fitted field deserves a magnitude, and whether it should be believed at all."""

import math
from dataclasses import dataclass

import numpy as np

from engine.event.field.fitting import Fit
from engine.event.field.heavy_tails import Belief, Readings
from engine.faults.slip_model import moment_magnitude
from engine.motion.aligned import Span

_LAYERING = 1.33
"""Slip fitted in a half-space falls short of the moment of made-up earthquakes in layers by this factor."""
_MAGNITUDE_DOUBT = 0.05
"""One standard deviation that no data remove: the rigidity, and the layers."""
_MOVED_SIGMAS = 4.0
_STILL_CM = 0.5
_MOST_UNEXPLAINED = (0.8, 0.92)
_STRONG_SUPPORT = 1.5
"""With this, the fault is right but for its details, and more may be left unexplained."""
_LEAST_COHERENCE = 0.7
_MOST_STRAIN = 1e-3
CHECK_THE_FAULT = "Check its position and which way it dips, and the stations' coordinates, or refine it."


@dataclass(frozen=True)
class Adequacy:
    moment_n_m: float
    """Σ μ A s, with s the slip in the likely direction, so that slip back and forth adds nothing."""
    moment_doubt: float
    """Its standard deviation, as a share of it."""
    moved: int
    """How many places clearly moved."""
    unexplained: float
    """The share of their offsets that the slip does not account for; the clearest weigh most."""
    support: float
    """The log of how much likelier each place's offset is with this fault than as an unrelated number."""
    coherence: float
    """The moment in the likely direction, over that in all directions."""
    strain: float
    """Mean slip over the fault's lesser side."""
    strained_sizes: float
    """The largest of the model's errors, as a share of the most that it is allowed."""

    @classmethod
    def of(cls, fit: Fit, readings: Readings) -> "Adequacy":
        cells, slip = fit.prior.cells, fit.slip_cm.reshape(-1, 2)
        rake = fit.prior.following(fit.slip_cm).rake
        weights = cells.moment_per_cm[:, None] * (np.zeros_like(slip) if rake is None else rake)
        moment = max(float((weights * slip).sum()), 1.0)
        gross = max(float(cells.moment_per_cm @ np.linalg.norm(slip, axis=1)), 1.0)
        offset = np.nan_to_num(readings.offset_cm)
        residual = np.where(readings.measured, offset - fit.terms.responses.drawn @ fit.slip_cm, 0)
        precision = 1 / (readings.variance_cm2 + _STILL_CM**2)
        signal, left = (precision * offset**2).sum(axis=1), (precision * residual**2).sum(axis=1)
        moved = signal > _MOVED_SIGMAS**2
        shares, clarity = np.minimum(np.sqrt(left[moved] / signal[moved]), 1), np.minimum(signal[moved], 400)
        return cls(
            _LAYERING * moment,
            fit.spread_of(weights.ravel()) / moment if moment > 1 else math.inf,
            int(moved.sum()),
            float(np.average(shares, weights=clarity)) if moved.any() else 0.0,
            (fit.log_evidence - _evidence_without_a_fault(readings)) / len(offset),
            moment / gross,
            gross / cells.moment_per_cm.sum() / (1e5 * min(cells.width_km, cells.length_km)),
            fit.strained,
        )

    @property
    def magnitude_range(self) -> Span:
        half = 1.645 * math.hypot(2 / 3 * math.log10(math.e) * self.moment_doubt, _MAGNITUDE_DOUBT)
        return moment_magnitude(self.moment_n_m) - half, moment_magnitude(self.moment_n_m) + half

    @property
    def misfit(self) -> str | None:
        """Why the fault cannot be the source of these offsets."""
        if self.moved < 2:
            return None
        most = _MOST_UNEXPLAINED[self.support > _STRONG_SUPPORT] - 0.2 * (self.strained_sizes >= 1)
        if self.unexplained > most:
            cause = f"no slip on it gives the offsets of the {self.moved} stations that clearly moved"
        elif self.coherence < _LEAST_COHERENCE:
            cause = "it would have to slip in opposite directions"
        elif self.strain > _MOST_STRAIN:
            cause = "it would have to slip far more than a fault of its size can"
        else:
            return None
        return f"The fault does not fit: {cause}. {CHECK_THE_FAULT}"

    @property
    def unresolved(self) -> str | None:
        """Why there is no magnitude, though nothing speaks against the fault."""
        if self.moment_doubt < np.interp(self.moved, [1, 2, 6], [0.33, 0.6, 0.8]):
            return None
        return (
            "The offsets do not measure the slip: they are too small against their ranges, or too far from "
            "much of the fault. Add stations around it, or GNSS."
        )

    @property
    def warnings(self) -> tuple[str, ...]:
        loose = self.moved >= 2 and (self.unexplained > 0.78 or self.strained_sizes > 0.25)
        return (f"The fault fits only loosely, so the ranges are wide. {CHECK_THE_FAULT}",) if loose else ()


def _evidence_without_a_fault(readings: Readings) -> float:
    """Each place moves by itself, with heavy tails, by whatever usual amount suits them best."""
    zero, unit = np.zeros_like(readings.offset_cm), np.tile(np.eye(3), (len(readings.wildness), 1, 1))
    beliefs = (Belief.of(zero, 0 * unit, size**2 * unit, readings) for size in np.geomspace(0.3, 300, 7))
    return max(float(belief.log_density.sum()) for belief in beliefs)
