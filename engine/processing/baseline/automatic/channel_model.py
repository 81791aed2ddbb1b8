"""One channel's displacement as ground motion plus drift, under every hypothesis.

A hypothesis is a scale of the step, a state of the sensor, a history, and a drift common to the channels.
It makes displacement y Gaussian with a covariance C, so it has the evidence N(y; 0, C), and gives the offset
the mean gᵀ C⁻¹ y and the variance v - gᵀ C⁻¹ g, where g is the offset's covariance with y. Hypotheses differ
in only a few directions of y, and a history changes C by rank two, so thousands cost little more than one.
"""

import math
from dataclasses import dataclass

import numpy as np

from engine.processing.baseline.automatic import offset_constants as constants
from engine.processing.baseline.automatic.drift_model import AT_ONSET, DriftModel
from engine.processing.baseline.automatic.ground_model import Ground
from engine.processing.baseline.automatic.lost_samples import Loss
from engine.processing.baseline.automatic.offset_constants import Fitted
from engine.processing.baseline.automatic.thinned_record import ThinnedRecord
from engine.processing.baseline.automatic.thinning import Thinning
from engine.support.arrays import FloatArray

_ROUNDING = 1e-11
_DATA, _OFFSET, _COMMON = range(3)
"""Places among the vectors whose products uᵀ C⁻¹ w are wanted. The common patterns follow the first."""


@dataclass(frozen=True, eq=False)
class Evidence:
    """Sums over a channel's own hypotheses, for each [scale, common drift]; the first is none."""

    moments: FloatArray
    """[power, scale, common drift]: of evidence, times the offset to the powers 0, 1 and 2."""
    histories: FloatArray
    """[scale, state, history]: the evidence with no common drift."""


class ChannelModel:
    def __init__(
        self, record: ThinnedRecord, row: int, ground: Ground, drift: DriftModel, fitted: Fitted
    ) -> None:
        self._ground, self._drift = ground, drift
        self._raw_cm, self._ringing = record.raw_cm[row], ground.ringing[row]
        self._states = np.array([0, fitted.rough]) ** 2
        size = self._ringing.size_cm
        seen = _drift_seen(record, row, drift)
        count = record.count_cm_s2
        self._sizes = np.full(drift.histories.patterns.shape[1], seen)
        self._sizes[AT_ONSET] = count
        self._common_cm = count * drift.by_shift @ drift.common
        self._shifting = seen**2 * drift.shaking_share
        self._by_state = _gram(drift.by_shift, self._shifting)
        lasting = size**2 * (9 * ground.ramp.covariance + 3 * ground.walk.covariance)
        self._typical = self._by_state + lasting + self._common_cm @ self._common_cm.T

        self._shifts, self._jolts = _always(record, row, drift)
        self._jolts[0] += self._ringing.start_speed_cm_s**2
        onset = drift.histories.patterns[:, AT_ONSET]
        self._shifts += onset * ((count / 3) ** 2 + record.rests[row].unseen_cm_s2 ** 2)
        floor = (fitted.misfit * size) ** 2 + _ROUNDING * (self._by_state.diagonal() + self._raw_cm**2)
        self._always = self._ringing.covariance_cm2 + np.diag(floor)
        self._always += _gram(drift.by_shift, self._shifts) + _gram(drift.by_jolt, self._jolts)
        if record.dead_stop_s is not None:
            # The lost shaking takes with it a displacement and a velocity of the ringing's size.
            speed_cm_s = 2 * size * 2 * math.pi / record.thinning.duration_s
            self._add_loss(Loss(record.dead_stop_s, speed_cm_s, math.inf), record.thinning)
        for loss in record.losses[row]:
            self._add_loss(loss, record.thinning)
        onset_s, end_s = record.thinning.onset_s, record.thinning.end_s
        lost = (x.speed_cm_s for x in record.losses[row] if x.at_s is None or onset_s <= x.at_s <= end_s)
        self._damaged = math.hypot(*lost) * drift.spread_s > max(size, constants.UNRESOLVED_CM)
        self._add_wander(seen**2 * drift.spans_s / record.thinning.duration_s)

    def weigh(self, scales: FloatArray) -> Evidence:
        """For standard deviations of the step, over the ringing's size."""
        ground, histories = self._ground, self._drift.histories
        ramp, walk = self._lasting_cm2(scales)
        reduce = self._reduction()
        by_ramp, by_walk, by_state = (
            reduce @ each @ reduce.T
            for each in (ground.ramp.covariance, ground.walk.covariance, self._by_state)
        )
        outer = np.multiply.outer
        # Axes: scale, state.
        covariances = (outer(ramp, by_ramp) + outer(walk, by_walk) + np.eye(len(reduce)))[:, None]
        covariances = covariances + outer(self._states, by_state)
        vectors = np.empty((len(scales), 1, len(reduce), _COMMON + self._common_cm.shape[1]))
        vectors[..., _DATA], vectors[..., _COMMON:] = reduce @ self._raw_cm, reduce @ self._common_cm
        links = outer(ramp, ground.ramp.with_offset) + outer(walk, ground.walk.with_offset)
        vectors[:, 0, :, _OFFSET] = links @ reduce.T
        patterns = reduce @ self._drift.by_shift @ histories.patterns * self._sizes
        products = _Products(covariances, vectors, patterns, histories.pairs)

        evidence = np.tile(np.log(histories.prior), len(self._states)) - products.of(_DATA, _DATA) / 2
        evidence -= products.log_determinant / 2
        mean = products.of(_DATA, _OFFSET)
        square = mean**2 + np.maximum((ramp + walk)[:, None] - products.of(_OFFSET, _OFFSET), 0)
        # Taking a q from y adds a qᵀC⁻¹y - a² qᵀC⁻¹q/2 to the log evidence, and takes a gᵀC⁻¹q from the mean.
        a = np.array(constants.COMMON_SIGMAS)
        terms = np.column_stack([np.ones(len(a)), a, -(a**2) / 2])
        common = range(_COMMON, vectors.shape[-1] if self._common_cm.any() else _COMMON)
        shifted = [terms @ np.stack([evidence, products.of(_DATA, q), products.of(q, q)], 1) for q in common]
        top = max(each.max() for each in (evidence, *shifted))
        weights = np.exp(np.maximum(evidence - top, -200))
        moments = [np.array([weights, weights * mean, weights * square]).sum(axis=2, keepdims=True)]
        for q, each in zip(common, shifted, strict=True):
            gain = products.of(_OFFSET, q)
            parts = np.stack([np.ones_like(mean), mean, gain, square, mean * gain, gain**2], axis=2)
            sums = np.moveaxis(np.exp(np.maximum(each - top, -200)) @ parts, 2, 0)
            moments.append(
                np.array([sums[0], sums[1] - a * sums[2], sums[3] - 2 * a * sums[4] + a**2 * sums[5]])
            )
        joined = np.concatenate(moments, axis=2)
        if self._damaged:
            # The lost velocity could pass for any step, so the largest scale stands for them all.
            joined[:] = joined[:, -1:]
        return Evidence(joined, weights.reshape(len(scales), len(self._states), -1))

    def drift_for(
        self, offset_cm: float, scales: FloatArray, weights: FloatArray
    ) -> tuple[FloatArray, FloatArray]:
        """The shifts (cm/s²) and jolts (cm/s) that go with an offset.

        They are the mean of one Gaussian, whose covariance is the hypotheses' mean under `weights`
        [scale, state, history], given the displacement and that offset.
        """
        ground, drift, histories = self._ground, self._drift, self._drift.histories
        state = weights.sum(axis=(0, 2)) @ self._states
        by_history = np.tile(weights.sum(axis=(0, 1)), 2)
        by_pattern = np.bincount(histories.pairs.ravel(), by_history, len(self._sizes)) * self._sizes**2
        shifting = _gram(histories.patterns, by_pattern) + np.diag(state * self._shifting)
        shifting += self._sizes[AT_ONSET] ** 2 * drift.common @ drift.common.T / drift.common.shape[1]
        ramp, walk = (weights.sum(axis=(1, 2)) @ each for each in self._lasting_cm2(scales))
        link = ramp * ground.ramp.with_offset + walk * ground.walk.with_offset
        whole = self._always + drift.by_shift @ shifting @ drift.by_shift.T
        whole += ramp * ground.ramp.covariance + walk * ground.walk.covariance
        whole -= np.outer(link, link) / (ramp + walk)
        solved = np.linalg.solve(_with_margin(whole), self._raw_cm - link * offset_cm / (ramp + walk))
        return (
            (shifting + np.diag(self._shifts)) @ (solved @ drift.by_shift),
            self._jolts * (solved @ drift.by_jolt),
        )

    def _lasting_cm2(self, scales: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The variances of the ramp and of the walk, which a small step holds down with it."""
        size = self._ringing.size_cm
        return (scales * size) ** 2, (np.minimum(scales, constants.STEP_SCALES[1]) * size) ** 2

    def _add_loss(self, loss: Loss, thinning: Thinning) -> None:
        """A jolt of velocity and a jump of displacement, at the loss or else wherever it shakes."""
        drift = self._drift
        if loss.at_s is None:
            shares = drift.energy_share
            after = np.interp(thinning.time_s, drift.time_s, np.cumsum(shares))
        else:
            apart_s = np.abs(drift.time_s - loss.at_s)
            shares = 1.0 * (apart_s <= np.maximum(drift.spans_s, apart_s.min()))
            after = np.clip((thinning.time_s - loss.at_s) / thinning.step_s + 0.5, 0, 1)
        jolts = loss.speed_cm_s**2 * shares
        jump_cm = min(loss.speed_cm_s * loss.length_s, 2 * self._ringing.size_cm)
        self._jolts += jolts
        self._always += jump_cm**2 * np.minimum.outer(after, after) + _gram(drift.by_jolt, jolts)

    def _add_wander(self, unit: FloatArray) -> None:
        """A random walk of the baseline all through the record, as large as the displacement makes likely."""
        by_unit, scales = _gram(self._drift.by_shift, unit), np.array(constants.WANDER_SCALES)
        rest = self._always + self._typical
        evidence = _log_evidence(rest + np.multiply.outer(scales**2, by_unit), self._raw_cm)
        weights = np.exp(evidence - evidence.max())
        level = math.exp(2 * weights @ np.log(scales) / weights.sum())
        self._shifts += level * unit
        self._always += level * by_unit

    def _reduction(self) -> FloatArray:
        """Takes y to the directions in which hypotheses differ most, where a calm sensor's noise is white."""
        whiten = np.linalg.inv(np.linalg.cholesky(_with_margin(self._always)))
        basis = np.linalg.eigh(whiten @ self._typical @ whiten.T)[1]
        return np.asarray(basis[:, -constants.DIRECTIONS :].T @ whiten)


class _Products:
    """uᵀ (C + p pᵀ + q qᵀ)⁻¹ w for each pair of patterns p and q, by Woodbury's identity.

    Answers are [scale, state and history].
    """

    def __init__(
        self, covariances: FloatArray, vectors: FloatArray, patterns: FloatArray, pairs: np.ndarray
    ) -> None:
        factors = np.linalg.cholesky(_with_margin(covariances))
        whiten = np.linalg.inv(factors)
        vectors, patterns = whiten @ vectors, whiten @ patterns
        self._plain = vectors.swapaxes(2, 3) @ vectors
        across, among = vectors.swapaxes(2, 3) @ patterns, patterns.swapaxes(2, 3) @ patterns
        p, q = pairs
        own = np.einsum("...ii->...i", among) + 1
        slope = among[..., p, q] / own[..., p]
        rest = np.maximum(own[..., q] - slope**2 * own[..., p], 1)
        self._first = across[..., p] / np.sqrt(own[:, :, None, p])
        self._second = (across[..., q] - across[..., p] * slope[:, :, None]) / np.sqrt(rest)[:, :, None]
        plain = 2 * np.log(np.einsum("...ii->...i", factors)).sum(axis=-1, keepdims=True)
        self.log_determinant: FloatArray = (plain + np.log(own[..., p] * rest)).reshape(len(plain), -1)

    def of(self, u: int, w: int) -> FloatArray:
        explained = (
            self._first[:, :, u] * self._first[:, :, w] + self._second[:, :, u] * self._second[:, :, w]
        )
        return np.asarray((self._plain[:, :, u, w, None] - explained).reshape(len(explained), -1))


def _drift_seen(record: ThinnedRecord, row: int, drift: DriftModel) -> float:
    """√(af² + (u/3σ)²) in cm/s², with u the tail's velocity line at the middle of the shaking."""
    af = record.af_cm_s2[row]
    return math.hypot(af, (record.v0_cm_s[row] + af * drift.center_s) / (3 * drift.spread_s))


def _always(record: ThinnedRecord, row: int, drift: DriftModel) -> tuple[FloatArray, FloatArray]:
    """The variances of shifts and jolts that the time before the event shows."""
    rest = record.rests[row]
    near = np.abs(drift.time_s[:, None] - rest.step_times_s) <= rest.step_leeway_s + drift.spans_s[:, None]
    shifts = near / np.maximum(near.sum(axis=0), 1) @ rest.steps_cm_s2**2
    shifts[0] += rest.zero_cm_s2**2
    return shifts, rest.noise_cm_s**2 * drift.spans_s


def _gram(columns: FloatArray, variances: FloatArray) -> FloatArray:
    return np.asarray((columns * variances) @ columns.T)


def _with_margin(covariance: FloatArray) -> FloatArray:
    """Positive definite in spite of rounding."""
    return np.asarray(covariance * (1 + 1e-13 * np.eye(covariance.shape[-1])))


def _log_evidence(covariances: FloatArray, data: FloatArray) -> FloatArray:
    """ln N(y; 0, C) for a stack of C. Bordering C with y makes L⁻¹ y the last row of its Cholesky factor."""
    count = len(data)
    bordered = np.zeros((len(covariances), count + 1, count + 1))
    bordered[:, :count, :count], bordered[:, count, :count] = _with_margin(covariances), data
    bordered[:, count, count] = 1e100
    factor = np.linalg.cholesky(bordered)
    log_determinant = np.log(np.einsum("kii->ki", factor)[:, :count]).sum(axis=1)
    return np.asarray(-(factor[:, count, :count] ** 2).sum(axis=1) / 2 - log_determinant)
