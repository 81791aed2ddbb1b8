"""The offset of all three channels, averaged over hypotheses by their evidence.

Each channel drifts in its own way. They share the scale of the step, and any drift common to the recorder,
so a vertical that hardly moves measures that drift for the horizontals.
"""

import math
from dataclasses import dataclass

import numpy as np

from engine.motion.aligned import UP
from engine.processing.baseline.automatic import offset_constants as constants
from engine.processing.baseline.automatic.channel_model import ChannelModel, Evidence
from engine.processing.baseline.automatic.drift_model import DriftModel
from engine.processing.baseline.automatic.ground_model import Ground
from engine.processing.baseline.automatic.offset_constants import Fitted
from engine.processing.baseline.automatic.thinned_record import ThinnedRecord
from engine.support.arrays import FloatArray

_NOTABLE = 0.25
"""The bound was used if it moved an end of the range by this share of the range's half-width."""


@dataclass(frozen=True, eq=False)
class Answer:
    """East, north and up."""

    offset_cm: FloatArray
    spread_cm2: FloatArray
    """As in `OffsetEstimate`."""

    def differs_from(self, other: "Answer") -> bool:
        halves, others = (np.sqrt(each.spread_cm2.diagonal()) for each in (self, other))
        moved = np.abs(self.offset_cm - other.offset_cm) + np.abs(halves - others)
        return bool((moved > np.maximum(_NOTABLE * others, constants.LEAST_BOUND_CM)).any())


class Inference:
    """For a record with at least one live channel."""

    def __init__(self, record: ThinnedRecord, fitted: Fitted) -> None:
        self._record, self._fitted = record, fitted
        self.drift, ground = DriftModel.of(record.thinning, fitted), Ground.of(record, fitted)
        self._channels = {row: ChannelModel(record, row, ground, self.drift, fitted) for row in record.live}
        self._sizes_cm = np.array(
            [ground.ringing[row].size_cm if row in record.live else 0 for row in range(3)]
        )
        bound = record.bound
        # Shaking far stronger than the header's earthquake could cause shows that the header is wrong.
        self.contradicted = bound is not None and any(
            each.quick_cm > bound.waves_cm for each in ground.ringing.values()
        )
        bound = None if self.contradicted else bound
        self._scales = np.array(constants.STEP_SCALES)
        # Heavy tilt can pass for a step, so the evidence alone would favour small ones. But the ground
        # tilts that much only near the source, where the offset outgrows the ringing.
        usual = min(math.hypot(*record.af_cm_s2[:UP]) / fitted.near_tilt_cm_s2, self._scales[-2])
        free = 1 / (1 + (usual / self._scales) ** 8)
        if bound and (within := bound.most_cm / 2 / self._sizes_cm.max()) < self._scales[0]:
            self._scales, free = np.append(within, self._scales), np.append(0.0, free)
        self._evidence = {row: each.weigh(self._scales) for row, each in self._channels.items()}

        self.answer, self._by_scale = self._averaged(free)
        self.bound_cm: float | None = None
        self.expected_cm: float | None = None
        if bound:
            alone, scales_cm = self.answer, self._scales * self._sizes_cm[record.live[0]]
            above, below = bound.not_above(scales_cm), bound.not_below(scales_cm)
            self.answer, self._by_scale = self._averaged(
                constants.WRONG_HEADER * free + above * below * np.where(free, free, 1)
            )
            if self.answer.differs_from(alone):
                if self.answer.spread_cm2.trace() < alone.spread_cm2.trace() and above[-1] < 0.5:
                    self.bound_cm = bound.most_cm
                else:
                    self.expected_cm = bound.usual_cm

    def shifts_and_jolts(self, row: int) -> tuple[FloatArray, FloatArray]:
        """The drift of a live channel that goes with the answer, on the drift model's times."""
        weights = self._evidence[row].histories
        weights = weights / weights.sum(axis=(1, 2), keepdims=True) * self._by_scale[:, None, None]
        offset_cm = float(self._record.axes[row] @ self.answer.offset_cm)
        return self._channels[row].drift_for(offset_cm, self._scales, weights)

    def _averaged(self, prior: FloatArray) -> tuple[Answer, FloatArray]:
        """The answer under a prior weight for each scale, and each scale's weight in it."""
        moments = {row: _moments(row, each) for row, each in self._evidence.items()}
        shape = next(iter(moments.values())).shape[1:]
        log_weights = sum(np.log(each[0]) for each in moments.values()) + np.log(_common_prior(shape[1]))
        evidence = np.logaddexp.reduce(log_weights, axis=1)
        by_common = np.exp(log_weights - evidence[:, None])
        by_scale = prior * np.exp(np.minimum(evidence - evidence[prior > 0].max(), 0))
        by_scale /= by_scale.sum()
        means, squares = np.zeros((2, 3, by_common.size))
        for row, (total, first, second) in moments.items():
            means[row], squares[row] = (first / total).ravel(), (second / total).ravel()
        weights = (by_scale[:, None] * by_common).ravel()
        offset = means @ weights
        apart = means - offset[:, None]
        within = np.maximum(squares - means**2, 0) @ weights
        unresolved = np.minimum(constants.UNRESOLVED_CM, self._sizes_cm / 2)
        covariance = (apart * weights) @ apart.T + np.diag(within + unresolved**2)
        axes = self._record.axes
        covariance = axes.T @ covariance @ axes + _calibration_covariance(offset @ axes)
        return Answer(offset @ axes, self._fitted.range_sigmas**2 * covariance), by_scale


def _moments(row: int, evidence: Evidence) -> FloatArray:
    """A fault may slip sideways, so the vertical takes any scale up to the horizontals'."""
    if row != UP:
        return evidence.moments
    counts = np.arange(1, evidence.moments.shape[1] + 1)
    return np.asarray(np.cumsum(evidence.moments, axis=1) / counts[:, None])


def _common_prior(count: int) -> FloatArray:
    """Half for no common drift, and half for a normal size of any one of its patterns."""
    sigmas = np.array(constants.COMMON_SIGMAS)
    weights = np.tile(np.exp(-(sigmas**2) / 2) * np.gradient(sigmas), (count - 1) // len(sigmas))
    return np.append(1.0, weights / (weights.sum() or 1.0))


def _calibration_covariance(offset_cm: FloatArray) -> FloatArray:
    """An error of gain stretches the offset, and one of the sensor's azimuth turns it."""
    stretched = constants.GAIN_ERROR * offset_cm
    across = math.radians(constants.AZIMUTH_ERROR_DEG) * np.array([offset_cm[1], -offset_cm[0], 0.0])
    return np.asarray(np.outer(stretched, stretched) + np.outer(across, across))
