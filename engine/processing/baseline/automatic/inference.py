"""The offset along one direction, averaged over the histories that its baseline may have had.

Each hypothesis makes displacement y Gaussian with a covariance C. It has the evidence N(y; 0, C), and gives
the offset the mean gᵀ C⁻¹ y and the variance v - gᵀ C⁻¹ g, where g is the offset's covariance with y.
Hypotheses differ in only a dozen directions of y, so a thousand of them cost little more than one.
"""

from dataclasses import dataclass

import numpy as np

from engine.processing.baseline.automatic.drift_model import DriftModel
from engine.processing.baseline.automatic.ground_model import Ground
from engine.processing.baseline.automatic.thinning import Thinning
from engine.support.arrays import FloatArray

# Scales with their prior probabilities. Drift is measured against the drift seen, and D against `size_cm`.
_SHIFT_SCALES = np.array([[0.6, 0.7], [1.9, 0.3]])
_JOLT_SCALES = np.array([[0.1, 0.85], [2.5, 0.15]])
"""The larger is for a sensor that comes out of the shaking with a velocity but no shift."""
_RAMP_SCALES = np.array([[0.1, 0.15], [0.5, 0.3], [2.5, 0.35], [12.0, 0.2]])
_WANDER_SCALES = np.array([0.0003, 0.001, 0.004, 0.016, 0.06, 0.25, 1.0])
"""Of a random walk in acceleration, after one duration of the shaking."""
_WANDER_MARGIN = 2.0
"""Too much wander costs a little precision, and too little makes a false certainty."""
_WANDER_BEFORE_ONSET = 0.2
_ALWAYS_SHIFTING = 0.08
_DIRECTIONS = 12
_ROUNDING = 1e-11


@dataclass(frozen=True)
class Sensor:
    """Standard deviations of what one direction of the sensor does."""

    drift_cm_s2: float
    """The size of the drift that the tail shows."""
    mean_cm_s2: float
    """The error of the pre-event mean."""
    noise_cm_s: float
    """Of the velocity that white noise adds in one second."""


@dataclass(frozen=True, eq=False)
class Posterior:
    offset_cm: float
    variance_cm2: float
    shifts_cm_s2: FloatArray
    jolts_cm_s: FloatArray


def infer(
    raw_cm: FloatArray, sensor: Sensor, ground: Ground, drift: DriftModel, thinning: Thinning
) -> Posterior:
    """From uncorrected displacement at the thinning's points."""
    size = sensor.drift_cm_s2**2
    shifts, jolts = size * _ALWAYS_SHIFTING**2 * drift.shaking_share, sensor.noise_cm_s**2 * drift.spans_s
    shifts[0] += sensor.mean_cm_s2**2
    jolts[0] += ground.start_speed_cm_s**2
    jolting = size * drift.spread_s**2 * drift.energy_share
    by_walk, by_jolting = _gram(drift.by_shift, size * drift.shaking_share), _gram(drift.by_jolt, jolting)
    wander = size * drift.spans_s / thinning.duration_s
    wander[drift.time_s < thinning.onset_s] *= _WANDER_BEFORE_ONSET
    by_wander = _gram(drift.by_shift, wander)
    always = ground.shaking.covariance + _gram(drift.by_shift, shifts) + _gram(drift.by_jolt, jolts)
    always += np.diag((0.002 * ground.size_cm) ** 2 + _ROUNDING * (by_walk.diagonal() + raw_cm**2))
    typical = by_walk + by_jolting / 20 + 9 * ground.ramp.covariance
    wander_level = _wander_variance(raw_cm, always + typical, by_wander)
    always += wander_level * by_wander

    whiten = np.linalg.inv(np.linalg.cholesky(_with_margin(always)))
    basis = np.linalg.eigh(whiten @ typical @ whiten.T)[1][:, -_DIRECTIONS:]
    reduce = basis.T @ whiten
    data, link = whiten @ raw_cm, whiten @ ground.shaking.with_offset
    # What lies outside the dozen directions is the same under every hypothesis.
    outside = link - basis @ (basis.T @ link)
    patterns = reduce @ drift.by_shift @ drift.patterns
    histories = np.tensordot(size * drift.histories, np.einsum("ip,jp->pij", patterns, patterns), 1)
    shift, jolt, ramp = (scales[:, 0] ** 2 for scales in (_SHIFT_SCALES, _JOLT_SCALES, _RAMP_SCALES))
    # Axes: history, shift scale, jolt scale, ramp scale.
    drifting = histories[:, None, None, None] + jolt[:, None, None, None] * (reduce @ by_jolting @ reduce.T)
    still = ramp[:, None, None] * (reduce @ ground.ramp.covariance @ reduce.T) + np.eye(len(reduce))
    links = basis.T @ link + np.outer(ramp, reduce @ ground.ramp.with_offset)
    evidence, means, explained = _condition(
        shift[:, None, None, None, None] * drifting + still, basis.T @ data, links
    )
    prior = np.einsum(
        "h,s,j,r->hsjr", drift.prior, _SHIFT_SCALES[:, 1], _JOLT_SCALES[:, 1], _RAMP_SCALES[:, 1]
    )
    weights = prior * np.exp(evidence - evidence.max())
    weights /= weights.sum()
    mean = float((weights * means).sum())
    variances = (
        ground.shaking.offset_variance - outside @ outside + ramp * ground.ramp.offset_variance - explained
    )
    variance = float((weights * (np.maximum(variances, 0) + (means - mean) ** 2)).sum())

    # One Gaussian with the weighted mean of the covariances gives a baseline to go with that offset.
    by_pattern = size * np.einsum("hsjr,s->h", weights, shift) @ drift.histories
    shifting = _gram(drift.patterns, by_pattern)
    jolting *= np.einsum("hsjr,s,j->", weights, shift, jolt)
    whole = always + drift.by_shift @ shifting @ drift.by_shift.T + _gram(drift.by_jolt, jolting)
    solved = np.linalg.solve(_with_margin(whole + (weights * ramp).sum() * ground.ramp.covariance), raw_cm)
    shifting += np.diag(shifts + wander_level * wander)
    return Posterior(
        mean + float(outside @ data),
        variance,
        shifting @ (solved @ drift.by_shift),
        (jolts + jolting) * (solved @ drift.by_jolt),
    )


def _gram(columns: FloatArray, variances: FloatArray) -> FloatArray:
    return np.asarray((columns * variances) @ columns.T)


def _with_margin(covariance: FloatArray) -> FloatArray:
    """Positive definite in spite of rounding."""
    return np.asarray(covariance * (1 + 1e-13 * np.eye(covariance.shape[-1])))


def _wander_variance(raw_cm: FloatArray, rest: FloatArray, by_wander: FloatArray) -> float:
    evidence = _condition(
        rest + _WANDER_SCALES[:, None, None] ** 2 * by_wander, raw_cm, np.zeros(len(raw_cm))
    )[0]
    weights = np.exp(evidence - evidence.max())
    return float(_WANDER_MARGIN * np.exp(weights @ np.log(_WANDER_SCALES) / weights.sum())) ** 2


def _condition(
    covariances: FloatArray, data: FloatArray, links: FloatArray
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """ln N(y; 0, C), gᵀ C⁻¹ y and gᵀ C⁻¹ g for a stack of C.

    Bordering C with y and g makes one Cholesky factorisation give L⁻¹ y and L⁻¹ g as its last rows.
    """
    count = len(data)
    bordered = np.zeros((*covariances.shape[:-2], count + 2, count + 2))
    bordered[..., :count, :count] = covariances
    bordered[..., count, :count], bordered[..., count + 1, :count] = data, links
    diagonal = np.einsum("...ii->...i", bordered)
    diagonal *= 1 + 1e-13
    diagonal[..., count:] = 1e100
    factor = np.linalg.cholesky(bordered)
    y, g = factor[..., count, :count], factor[..., count + 1, :count]
    log_determinant = np.log(np.einsum("...ii->...i", factor)[..., :count]).sum(axis=-1)
    return -(y**2).sum(axis=-1) / 2 - log_determinant, (y * g).sum(axis=-1), (g**2).sum(axis=-1)
