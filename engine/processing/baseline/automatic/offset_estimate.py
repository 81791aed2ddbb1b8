"""The automatic offset and its 90 % range: raw displacement read as ground motion plus drift."""

import numpy as np

from engine.motion.aligned import Motion
from engine.motion.record import Record
from engine.processing.baseline.automatic.inference import Inference
from engine.processing.baseline.automatic.offset_constants import FITTED
from engine.processing.baseline.automatic.thinned_record import ThinnedRecord
from engine.processing.baseline.corrections import OffsetEstimate, Windows
from engine.processing.baseline.two_time import Drift
from engine.support.threads import one_blas_thread


def estimate_offset(motion: Motion, windows: Windows, record: Record | None = None) -> OffsetEstimate:
    """For a trimmed motion whose pre-event mean is gone. Its correction lands on the offset.

    The record that it came from gives the sensor's axes and count, and the earthquake.
    """
    with one_blas_thread():
        drift = Drift.of(motion, windows)
        thinned = ThinnedRecord.of(drift, record)
        baseline = np.zeros(motion.acceleration.shape)
        if not thinned.live:
            return OffsetEstimate(np.zeros(3), np.zeros((3, 3)), drift.correction(baseline))
        found = Inference(thinned, FITTED)
        for channel in thinned.live:
            levels = found.drift.baseline(*found.shifts_and_jolts(channel), motion)
            for row in np.flatnonzero(thinned.axes[channel]):
                baseline[row] += thinned.axes[channel, row] * levels
        offset_cm = found.answer.offset_cm
        return OffsetEstimate(
            offset_cm,
            found.answer.spread_cm2,
            drift.correction(drift.landed(baseline, offset_cm)),
            found.bound_cm,
            found.expected_cm,
            found.contradicted,
            thinned.dead_stop_s,
        )
