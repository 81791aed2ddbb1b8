"""Fits the field to readings, and with it the size of each way in which the model may be wrong.

Each place's heavy-tailed error is stood in for by a normal one of covariance R, chosen so that the place
pulls on the field as it would with its true tails: (C + R)⁻¹ = E (C + Rₖ)⁻¹, where C is the covariance of
what all the other places predict there. The sizes θ of the covariance's parts K maximise the marginal
likelihood, by the fixed point θ ← θ (aᵀ K a + ν/θ) / (tr(P K) + ν); ν holds a size near 1 while data are few.
"""

from dataclasses import dataclass

import numpy as np

from engine.event.field.fault_cells import FaultCells
from engine.event.field.field_prior import SlipPrior, Terms
from engine.event.field.heavy_tails import Belief, Readings, inverted
from engine.event.field.slip_responses import Responses
from engine.support.arrays import FloatArray
from engine.support.progress import Progress, ignore_progress

ROUNDS = (4, 4, 4, 6)
"""Steps in each round. Between rounds the model's errors are scaled to the slip found so far."""
_FIRMNESS = np.array([0.05, 4.0, 4.0, 4.0])
"""ν. Slip has no usual size: its prior only keeps it from vanishing."""
_RECORD_FIRMNESS = 8.0
_RECORD_SCALES = (0.4, 4.0)
_SETTLING_CM2 = 0.6**2 * np.eye(3)
"""What the ground under any station may do by itself, however well the others fit."""
_LARGEST = np.array([np.inf, 9.0, 16.0, 40.0])
"""The model's errors grow with the slip, so unbounded they could stand in for slip that is not there."""
_SLIPS_CM = np.geomspace(0.3, 3000, 9)


@dataclass(frozen=True, eq=False)
class Fit:
    prior: SlipPrior
    terms: Terms
    around_cm: FloatArray
    """The slip to which `terms` is scaled."""
    sizes: FloatArray
    """The variance of slip, placement, structure and local error, as multiples of its term."""
    precision: FloatArray
    pull: FloatArray
    others_cm: FloatArray
    """The smooth field at each place, from the readings at all the others."""
    others_cm2: FloatArray
    log_evidence: float

    @property
    def local_cm2(self) -> FloatArray:
        return np.asarray(self.sizes[-1] * self.terms.local_cm2 + _SETTLING_CM2)

    @property
    def strained(self) -> float:
        """The larger of the errors of structure and of place, as a share of the most that it may be."""
        return float((self.sizes / _LARGEST)[2:].max())

    @property
    def slip_cm(self) -> FloatArray:
        """Patch × (rake 0, rake 90)."""
        return np.asarray(self.sizes[0] * self.pull @ self.terms.to_slip.reshape(len(self.pull), -1))

    def spread_of(self, weights: FloatArray) -> float:
        """The standard deviation of a weighted sum of the slip."""
        seen = self.sizes[0] * self.terms.to_slip.reshape(len(self.pull), -1) @ weights
        before = self.sizes[0] * weights @ self.prior.covariance @ weights
        return float(np.sqrt(max(before - seen @ self.precision @ seen, 0.0)))

    def record_scale(self, readings: Readings) -> float:
        """The variance of the records' errors over what their ranges say, judged by the others' predictions.

        The fit does not use it: records that all lean towards zero look precise, and would lower the slip.
        """
        scale = 1.0
        for _ in range(8):
            belief = Belief.of(self.others_cm, self.others_cm2, self.local_cm2, readings.scaled(scale))
            seen, expected = belief.evidence_on_sensors(readings)
            scale = (scale * seen + _RECORD_FIRMNESS) / (expected + _RECORD_FIRMNESS)
        return float(np.clip(scale, *_RECORD_SCALES))

    def at(self, responses: Responses) -> tuple[FloatArray, FloatArray, FloatArray]:
        """At places with no reading: the smooth field, its covariance, and that of the local error."""
        there = Terms.of(responses, self.prior, self.around_cm)
        shared = np.tensordot(self.sizes[:-1], there.between(self.terms), 1)
        blocks = (len(responses.drawn), 3, -1)
        explained = (shared @ self.precision).reshape(blocks) @ shared.reshape(blocks).swapaxes(1, 2)
        covariance = _positive(np.tensordot(self.sizes[:-1], there.own(), 1) - explained)
        return (
            (shared @ self.pull).reshape(-1, 3),
            covariance,
            self.sizes[-1] * there.local_cm2 + _SETTLING_CM2,
        )


def fit_field(
    cells: FaultCells,
    responses: Responses,
    readings: Readings,
    progress: Progress = ignore_progress,
    rounds: tuple[int, ...] = ROUNDS,
) -> Fit:
    prior, slip_cm, doubt_cm2, size, noise = _first_guess(cells, responses, readings)
    sizes, done = np.array([size, 4.0, 4.0, 4.0]), 0
    fits: list[Fit] = []
    for steps in rounds:
        progress(done, sum(rounds))
        prior = prior.following(slip_cm)
        around_cm = prior.likely_size(slip_cm, doubt_cm2)
        terms = Terms.of(responses, prior, around_cm)
        parts, local = terms.between(terms), terms.local_cm2
        for _ in range(steps):
            progress(done, sum(rounds))
            done += 1
            precision, pull, log_normal = _conditioned(np.tensordot(sizes[:-1], parts, 1), noise, readings)
            others, others_cm2, log_places = _from_the_others(precision, pull, noise, readings)
            belief = Belief.of(others, others_cm2, sizes[-1] * local, readings)
            evidence = log_normal + float((belief.log_density - log_places).sum())
            fit = Fit(prior, terms, around_cm, sizes, precision, pull, others, others_cm2, evidence)
            noise = _positive(inverted(belief.mean(belief.precision))[0] - others_cm2)
            sizes = _resized(fit, parts, belief)
        fits.append(fit)
        slip_cm, doubt_cm2 = fit.slip_cm, _slip_doubt(prior, fit.sizes[0], terms.to_slip, precision)
    # On a fault that is far out, the rounds can wander away from a better fit.
    return next(fit for fit in fits[::-1] if fit.log_evidence > max(each.log_evidence for each in fits) - 3)


def _first_guess(
    cells: FaultCells, responses: Responses, readings: Readings
) -> tuple[SlipPrior, FloatArray, FloatArray, float, FloatArray]:
    """Slip of any direction, of the size that best explains the readings one by one, loosely fitted."""
    prior = SlipPrior(cells)
    drawn = responses.drawn.reshape(3 * len(responses.drawn), -1)
    to_slip = drawn @ prior.covariance
    field = to_slip @ drawn.T
    spread = np.diag(field).reshape(-1, 3).mean(axis=1)[:, None, None] * np.eye(3)
    # Or a place on the wrong side of the trace would set the direction of slip.
    misplaced = responses.changes.reshape(*responses.changes.shape[:3], -1, 2).sum(axis=3)
    local = 0.03 * spread + np.einsum("mpis,mpjs->pij", misplaced, misplaced)
    zero = np.zeros_like(readings.offset_cm)
    beliefs = (Belief.of(zero, slip**2 * spread, slip**2 * local, readings) for slip in _SLIPS_CM)
    scores = np.array([belief.log_density.sum() for belief in beliefs])
    weights = np.exp(scores - scores.max())
    size = float(np.exp(2 * weights @ np.log(_SLIPS_CM) / weights.sum()))
    belief = Belief.of(zero, size * spread, size * local, readings)
    noise = _positive(inverted(belief.mean(belief.precision))[0] - size * spread)
    precision, pull, _ = _conditioned(size * field, noise, readings)
    return prior, size * pull @ to_slip, _slip_doubt(prior, size, to_slip, precision), size, noise


def _slip_doubt(prior: SlipPrior, size: float, to_slip: FloatArray, precision: FloatArray) -> FloatArray:
    """The variance that is left in the slip of each patch, summed over its two directions."""
    shared = size * to_slip.reshape(len(precision), -1)
    left = size * np.diag(prior.covariance) - (shared * (precision @ shared)).sum(axis=0)
    return np.asarray(np.maximum(left, 0).reshape(-1, 2).sum(axis=1))


def _conditioned(
    field_cm2: FloatArray, noise_cm2: FloatArray, readings: Readings
) -> tuple[FloatArray, FloatArray, float]:
    """P = (K + R)⁻¹, a = P y, and the log density of y. It overwrites K."""
    from scipy.linalg import lapack

    places = np.arange(len(noise_cm2))
    field_cm2.reshape(len(places), 3, -1, 3)[places, :, places] += noise_cm2
    field_cm2[np.diag_indices_from(field_cm2)] *= 1 + 1e-10
    factor, failed = lapack.dpotrf(field_cm2.T, lower=True, overwrite_a=True)
    if failed:
        raise np.linalg.LinAlgError("the covariance of the offsets is not positive")
    log_root = float(np.log(np.diag(factor)).sum())
    lower = lapack.dpotri(factor, lower=True, overwrite_c=True)[0]
    precision = lower + lower.T
    precision[np.diag_indices_from(precision)] /= 2
    offsets = np.nan_to_num(readings.offset_cm).ravel()
    pull = precision @ offsets
    return precision, pull, -log_root - float(pull @ offsets) / 2


def _from_the_others(
    precision: FloatArray, pull: FloatArray, noise_cm2: FloatArray, readings: Readings
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Each place left out: the mean y - Pᵢᵢ⁻¹ aᵢ, the covariance Pᵢᵢ⁻¹ - Rᵢ, and the log density of its y."""
    places, pulls = np.arange(len(noise_cm2)), pull.reshape(-1, 3)
    total, determinant = inverted(precision.reshape(len(places), 3, -1, 3)[places, :, places])
    departure = np.einsum("pij,pj->pi", total, pulls)
    log_density = (np.log(determinant) - (departure * pulls).sum(axis=1)) / 2
    return np.nan_to_num(readings.offset_cm) - departure, _positive(total - noise_cm2), log_density


def _resized(fit: Fit, parts: FloatArray, belief: Belief) -> FloatArray:
    local_seen, local_expected = belief.evidence_on(belief.local_cm2)
    seen = np.append(fit.sizes[:-1] * (parts @ fit.pull @ fit.pull), local_seen.sum())
    traces = parts.reshape(len(parts), -1) @ fit.precision.ravel()
    expected = np.append(fit.sizes[:-1] * traces, local_expected.sum())
    return np.asarray(np.minimum((fit.sizes * seen + _FIRMNESS) / (expected + _FIRMNESS), _LARGEST))


def _positive(matrices: FloatArray) -> FloatArray:
    """Without the slightly negative eigenvalues that rounding leaves in a difference."""
    values, vectors = np.linalg.eigh((matrices + matrices.swapaxes(1, 2)) / 2)
    return np.asarray(vectors * np.maximum(values, 1e-6)[:, None] @ vectors.swapaxes(1, 2))
