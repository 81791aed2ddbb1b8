"""The automatic offset and its 90 % range: raw displacement read as ground motion plus drift.

A sensor's two horizontals drift apart from each other, but an answer must not depend on how they were
turned. So they are solved as a pair along the shaking's principal axes, again at 45° to those, and averaged.
"""

import math
from dataclasses import replace

import numpy as np

from engine.motion.aligned import UP, Motion
from engine.motion.record import Record
from engine.motion.rotation import azimuth_of, rotation_to
from engine.motion.traces import integrate
from engine.processing.baseline.automatic.drift_model import DriftModel
from engine.processing.baseline.automatic.ground_model import Ground, ground_models
from engine.processing.baseline.automatic.inference import Sensor, infer
from engine.processing.baseline.automatic.thinning import Thinning
from engine.processing.baseline.classic import boore
from engine.processing.baseline.corrections import OffsetEstimate, Windows
from engine.processing.baseline.two_time import Drift
from engine.support.arrays import FloatArray
from engine.support.threads import one_blas_thread

_RANGE_SIGMAS = 1.645
_GAIN_ERROR = 0.02
_AZIMUTH_ERROR_RAD = math.radians(2.0)
_UNRESOLVED_CM = 1.0
"""Afterslip and very long waves; for weak motion it is capped by the ringing."""
_SHARED_DRIFT = 0.02
"""The share of the horizontals' squared drift that is expected on a direction that seems to have none."""
_PRE_EVENT_BLOCKS = 8
_DIAGONAL = math.sqrt(0.5)
_DIRECTIONS = np.array(
    [[1, 0, 0], [0, 1, 0], [_DIAGONAL, _DIAGONAL, 0], [_DIAGONAL, -_DIAGONAL, 0], [0, 0, 1]]
)
_SHARES = np.array([0.5, 0.5, 0.5, 0.5, 1.0])


def estimate_offset(motion: Motion, windows: Windows, record: Record | None = None) -> OffsetEstimate:
    """For a trimmed motion whose pre-event mean is gone. Its correction lands on the offset."""
    with one_blas_thread():
        horizontal = motion.acceleration[:UP]
        turn = rotation_to(azimuth_of(*np.linalg.eigh(horizontal @ horizontal.T)[1][:, 1]))
        turned = replace(motion, acceleration=turn @ motion.acceleration)
        offset, covariance, baseline = _solve(Drift.of(turned, windows))
        # Where nothing was recorded there is nothing to estimate.
        moving = turned.acceleration.std(axis=1) > 1e-9 * turned.acceleration.std()
        back = turn.T * moving
        drift = Drift.of(motion, windows)
        correction = drift.correction(drift.landed(back @ baseline, back @ offset))
        return OffsetEstimate(back @ offset, _RANGE_SIGMAS**2 * back @ covariance @ back.T, correction)


def _solve(drift: Drift) -> tuple[FloatArray, FloatArray, FloatArray]:
    """The offset (cm), its covariance (cm²), and the baseline (cm/s²)."""
    motion, thinning = drift.motion, Thinning.of(drift.motion, drift.windows)
    model = DriftModel.of(thinning)
    raw_cm = thinning.low_passed(drift.displacement_cm)
    rough_cm = raw_cm - thinning.low_passed(integrate(integrate(boore(drift), motion.dt_s), motion.dt_s))
    horizontal, vertical = ground_models(rough_cm, thinning)
    offsets, variances = np.zeros((2, len(_DIRECTIONS)))
    baseline = np.zeros(motion.acceleration.shape)
    for place, (axis, share) in enumerate(zip(_DIRECTIONS, _SHARES, strict=True)):
        ground = vertical if axis[UP] else horizontal
        if ground.size_cm > 0:
            sensor = _sensor(axis, drift, ground, model, thinning)
            found = infer(axis @ raw_cm[:, thinning.kept], sensor, ground, model, thinning)
            offsets[place] = found.offset_cm
            variances[place] = found.variance_cm2 + min(_UNRESOLVED_CM, ground.size_cm / 2) ** 2
            baseline += np.outer(share * axis, model.baseline(found.shifts_cm_s2, found.jolts_cm_s, motion))
    offset = (_SHARES * offsets) @ _DIRECTIONS
    apart = offset[:UP] - offsets[:UP]
    covariance = (_DIRECTIONS.T * _SHARES * variances) @ _DIRECTIONS + _calibration_covariance(offset)
    covariance[:UP, :UP] += np.outer(apart, apart)
    return offset, covariance, baseline


def _sensor(axis: FloatArray, drift: Drift, ground: Ground, model: DriftModel, thinning: Thinning) -> Sensor:
    """The drift's size is √(af² + (u/3σ)²), with u the tail's velocity line at the middle of the shaking."""
    terms = np.array(
        [drift.af_cm_s2, (drift.v0_cm_s + drift.af_cm_s2 * model.center_s) / (3 * model.spread_s)]
    )
    shared = _SHARED_DRIFT * (terms[:, :UP] ** 2).sum() / 2 * (0.1 if axis[UP] else 1.0)
    least = 0.02 * ground.size_cm / thinning.duration_s**2
    motion = drift.motion
    quiet = axis @ motion.acceleration[:, motion.samples(drift.windows.pre_event_s)]
    block = max(len(quiet) // _PRE_EVENT_BLOCKS, 1)
    scatter = float(quiet[: len(quiet) // block * block].reshape(-1, block).mean(axis=1).std())
    noise = scatter * math.sqrt(block * motion.dt_s) / 2 if thinning.has_pre_event else 0.0
    return Sensor(math.sqrt(((terms @ axis) ** 2).sum() + shared + least**2), scatter / 2, noise)


def _calibration_covariance(offset_cm: FloatArray) -> FloatArray:
    """An error of gain stretches the offset, and one of the sensor's azimuth turns it."""
    stretched, across = (
        _GAIN_ERROR * offset_cm,
        _AZIMUTH_ERROR_RAD * np.array([offset_cm[1], -offset_cm[0], 0.0]),
    )
    return np.asarray(np.outer(stretched, stretched) + np.outer(across, across))
