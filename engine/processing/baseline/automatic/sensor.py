"""What a record shows of its sensor: its axes and count, and its rest before the event."""

import math
from dataclasses import dataclass

import numpy as np

from engine.motion.aligned import Motion
from engine.motion.record import Record
from engine.motion.rotation import rotation_to, unit_vector
from engine.processing.baseline.automatic.offset_constants import PRE_EVENT_BLOCKS, PRE_EVENT_STEP_SIGMAS
from engine.processing.baseline.corrections import Windows
from engine.support.arrays import FloatArray

_ENOUGH_SAMPLES = 20_000
_MEDIAN_DIFFERENCE = 0.954
"""The median size of the difference of two standard normal values."""


@dataclass(frozen=True, eq=False)
class Rest:
    """One channel before the event."""

    zero_cm_s2: float
    """The standard deviation of its mean."""
    noise_cm_s: float
    """Of the velocity that white noise adds in one second."""
    unseen_cm_s2: float
    """Of its true level within a count, which shows only once shaking spreads the samples."""
    step_times_s: FloatArray
    steps_cm_s2: FloatArray
    step_leeway_s: float

    @classmethod
    def of(cls, motion: Motion, windows: Windows, axis: FloatArray, count_cm_s2: float) -> "Rest":
        quiet = axis @ motion.acceleration[:, motion.samples(windows.pre_event_s)]
        size = max(len(quiet) // PRE_EVENT_BLOCKS, 1)
        levels, block_s = (
            quiet[: len(quiet) // size * size].reshape(-1, size).mean(axis=1),
            size * motion.dt_s,
        )
        # Drift makes neighbouring blocks alike, so they count as half as many.
        zero = float(levels.std()) / math.sqrt(PRE_EVENT_BLOCKS / 2)
        if not windows.has_pre_event or len(levels) < 2:
            return cls(zero, 0.0, 0.0, np.empty(0), np.empty(0), block_s)
        changes = np.diff(levels)
        scatter = float(np.median(np.abs(changes))) / _MEDIAN_DIFFERENCE
        steps = np.flatnonzero(np.abs(changes) > PRE_EVENT_STEP_SIGMAS * scatter)
        hidden = math.exp(-2 * float(quiet.var()) / count_cm_s2**2) if count_cm_s2 else 0.0
        return cls(
            zero,
            scatter * math.sqrt(block_s),
            hidden * count_cm_s2 / math.sqrt(12),
            windows.pre_event_s[0] + (steps + 1) * block_s,
            changes[steps],
            block_s,
        )


def sensor_axes(motion: Motion, record: Record | None) -> FloatArray:
    """Rows of unit vectors along the two horizontal channels, made square, and up."""
    azimuths = [each.azimuth_deg for each in (record.channels if record else ()) if not each.vertical]
    if not azimuths or azimuths[0] is None or not motion.frame.oriented:
        return np.eye(3)
    axes = rotation_to(azimuths[0])
    if len(azimuths) > 1 and azimuths[1] is not None and axes[1, :2] @ unit_vector(azimuths[1]) < 0:
        axes[1] *= -1
    return axes


def count_size(samples: FloatArray) -> float:
    """The spacing of the values that a digitiser gave, or zero if they lie on no grid."""
    some = samples[:: len(samples) // _ENOUGH_SAMPLES + 1]
    gaps = np.sort(np.diff(np.unique(some)))
    if not 3 <= len(gaps) <= 0.8 * len(some):
        return 0.0
    count = float(gaps[len(gaps) // 4])
    multiples = gaps[: len(gaps) * 3 // 4] / count
    return count if np.median(np.abs(multiples - np.maximum(multiples.round(), 1))) < 0.1 else 0.0
