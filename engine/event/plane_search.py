"""A plane from a hypocentre, and the nearby position of any fault that the offsets favour."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from engine.event.adequacy import Adequacy
from engine.event.field.fault_cells import FaultCells
from engine.event.field.fitting import fit_field
from engine.event.field.slip_responses import Responses, position_doubt_km
from engine.event.observations import Observation
from engine.event.places import FEWEST_PLACES, Places, local_km, within_reach
from engine.faults.geometry import Fault, FaultError, Segment, check_position
from engine.support.arrays import FloatArray
from engine.support.progress import Progress, ignore_progress
from engine.support.threads import one_blas_thread

_MAGNITUDES = (5.5, 6.0, 6.4, 6.8, 7.1, 7.4, 7.7, 8.0, 8.3, 8.6, 9.0)
_USUAL_MAGNITUDE = 7.0
_USUAL_STRAIN = 4e-5
_TOLL = 25.0
_MOST_PLACES = 60
_STEPS = (1.5, 1.0, 1.0, 1.0, 0.5, 0.5, 0.5, 0.25)
_MOVES = 7


@dataclass(frozen=True, kw_only=True)
class PlaneGuess:
    """A hypocentre, and a plane through it that dips to the right of its strike."""

    latitude_deg: float
    longitude_deg: float
    depth_km: float
    strike_deg: float
    dip_deg: float
    magnitude: float | None = None
    """Only a hint of the plane's size."""

    def __post_init__(self) -> None:
        check_position(self.latitude_deg, self.longitude_deg)
        if not 0 <= self.depth_km <= 700:
            raise FaultError(f"the hypocentre's depth must be from 0 to 700 km, not {self.depth_km:g}")
        if not 1 <= self.dip_deg <= 90:
            raise FaultError(f"the dip must be from 1 to 90 degrees, not {self.dip_deg:g}")
        if not -360 <= self.strike_deg <= 360:
            raise FaultError(f"the strike must be from 0 to 360 degrees, not {self.strike_deg:g}")

    def plane(self, magnitude: float, ahead: float = 0.0) -> Fault:
        """Of 1.6 × 10^(M - 4) km², a little over the usual rupture. Its middle is `ahead` lengths along."""
        area, (strike, dip) = 1.6 * 10 ** (magnitude - 4), np.radians([self.strike_deg, self.dip_deg])
        # Steep faults end with the brittle crust, and gentle ones where a plate boundary unlocks.
        deepest = max(float(np.interp(self.dip_deg, [20, 50], [55, 20])), self.depth_km + 10)
        width = min(math.sqrt(area / 2), deepest / math.sin(dip), 220)
        length = min(area / width, 1200)
        up_dip = min(width / 2, self.depth_km / math.sin(dip))
        along, right = np.array([[math.sin(strike), math.cos(strike)], [math.cos(strike), -math.sin(strike)]])
        middle = ahead * length * along - up_dip * math.cos(dip) * right
        top = max(self.depth_km - up_dip * math.sin(dip), 0.0)
        segment = Segment.rectangle(self.strike_deg, self.dip_deg, length, width, top, *middle)
        return Fault((segment,), (self.latitude_deg, self.longitude_deg), "Plane through the hypocentre")


def plane_through(
    guess: PlaneGuess, observations: Sequence[Observation], progress: Progress = ignore_progress
) -> Fault:
    """The size, and the place of the hypocentre along the strike, that the offsets favour."""
    usual = guess.plane(guess.magnitude or _USUAL_MAGNITUDE)
    chosen = _most_telling(observations, usual)
    if len(Places.of(chosen, usual)) < FEWEST_PLACES:
        return usual
    trials, scores = list(product(_MAGNITUDES, (0.0, -0.3, 0.3))), []
    for done, (magnitude, ahead) in enumerate(trials):
        progress(done, len(trials))
        surprise = 0.0 if guess.magnitude is None else (magnitude - guess.magnitude) / 0.3
        scores.append(_evidence(guess.plane(magnitude, ahead), chosen) - surprise**2 / 2 - abs(ahead) / 0.3)
    return guess.plane(*trials[int(np.argmax(scores))])


def refined(fault: Fault, observations: Sequence[Observation], progress: Progress = ignore_progress) -> Fault:
    """Shifted, turned, tilted and resized as a whole, by a pattern search on evidence times prior.

    It is `fault` itself if no move is worth its cost, or if the places are too few to tell.
    """
    chosen = _most_telling(observations, fault)
    if len(Places.of(chosen, fault)) < FEWEST_PLACES:
        return fault
    scores: dict[bytes, float] = {}

    def score(moves: FloatArray) -> float:
        if (key := moves.tobytes()) not in scores:
            try:
                scores[key] = _evidence(_moved(fault, moves), chosen) - float(moves @ moves) / 2
            except FaultError:
                scores[key] = -math.inf
        return scores[key]

    best = np.zeros(_MOVES)
    for done, (step, axis) in enumerate(product(_STEPS, np.eye(_MOVES))):
        progress(done, len(_STEPS) * _MOVES)
        best = max((best, best + step * axis, best - step * axis), key=score)
    if not best.any():
        return fault
    return replace(_moved(fault, best), name=f"{fault.name.removesuffix(', refined') or 'Fault'}, refined")


def _moved(fault: Fault, moves: FloatArray) -> Fault:
    """One affine map of every corner, so segments stay plane and joined. Moves are in standard deviations."""
    cells = FaultCells.of(fault, 1)
    turn, across_by, tilt, along_by, down_by, longer, wider = moves
    along, doubt = np.append(cells.mean_strike, 0.0), position_doubt_km(cells)
    axes = np.array([along, [along[1], -along[0], 0], [0, 0, 1]])
    corners = fault.corners
    pivot = np.append(corners[:, :2, :2].mean(axis=(0, 1)), corners[..., 2].min())
    x, y, z = ((corners - pivot) @ axes.T).transpose(2, 0, 1)
    _, run, drop = axes @ (cells.patches.area_km2 @ cells.patches.down_dip)
    dip = max(math.atan2(drop, run), 0.02)
    new_dip = float(np.clip(dip + tilt * min(0.25 * min(dip, math.pi - dip), 0.2), 0.02, math.pi - 0.02))
    down_dip = z / math.sin(dip)
    y = y - down_dip * math.cos(dip) + down_dip * math.exp(0.25 * wider) * math.cos(new_dip)
    z = down_dip * math.exp(0.25 * wider) * math.sin(new_dip)
    plan = (x * math.exp(0.3 * longer) + 1j * y) * np.exp(1j * math.radians(10 * turn))
    plan += 0.15 * cells.length_km * along_by + 2j * doubt * across_by
    moved = pivot + np.stack([plan.real, plan.imag, z + max(doubt * down_by, -pivot[2])], axis=2) @ axes
    return replace(fault, segments=tuple(map(Segment.from_corners, moved)))


def _evidence(fault: Fault, observations: Sequence[Observation]) -> float:
    """The log marginal likelihood of a coarse fit, less tolls on what its normal prior wrongly allows.

    Those are slip back and forth, slip of an unusual size, and offsets that are left to the model's errors.
    """
    places, cells = Places.of(observations, fault), FaultCells.of(fault, 70)
    responses, readings = Responses.of(cells, places.at_km, rough=True), places.readings()
    with one_blas_thread():
        fit = fit_field(cells, responses, readings, rounds=(2, 2, 3))
        found = Adequacy.of(fit, readings)
    unusual = math.log(max(found.strain, 1e-9) / _USUAL_STRAIN) ** 2 / 2
    return fit.log_evidence - unusual - _TOLL * (1 - found.coherence + found.unexplained)


def _most_telling(observations: Sequence[Observation], fault: Fault) -> list[Observation]:
    """Those with a reading; of many, the nearest and a spread of the rest."""
    at_km = local_km(observations, fault)
    usable = np.flatnonzero(within_reach(fault, at_km) & [each.is_evidence for each in observations])
    nearest_first = usable[
        np.argsort(np.hypot(*(at_km[usable] - fault.corners[..., :2].mean(axis=(0, 1))).T))
    ]
    half = _MOST_PLACES // 2
    rest = nearest_first[half:]
    return [observations[i] for i in (*nearest_first[:half], *rest[:: max(math.ceil(len(rest) / half), 1)])]
