"""All that the automatic offset reads from a record, along the sensor's own axes."""

from dataclasses import dataclass

import numpy as np

from engine.motion.record import Record
from engine.motion.traces import integrate
from engine.processing.baseline.automatic.lost_samples import Loss, dead_stop_s, losses
from engine.processing.baseline.automatic.magnitude_bound import Bound
from engine.processing.baseline.automatic.sensor import Rest, count_size, sensor_axes
from engine.processing.baseline.automatic.thinning import Thinning
from engine.processing.baseline.classic import boore
from engine.processing.baseline.two_time import Drift
from engine.support.arrays import FloatArray


@dataclass(frozen=True, eq=False)
class ThinnedRecord:
    thinning: Thinning
    axes: FloatArray
    """[channel, east north up]"""
    live: tuple[int, ...]
    """The channels that recorded anything."""
    raw_cm: FloatArray
    """[channel, point]: uncorrected displacement at the thinning's points."""
    rough_cm: FloatArray
    """After Boore's correction, at its even times."""
    v0_cm_s: FloatArray
    af_cm_s2: FloatArray
    count_cm_s2: float
    rests: tuple[Rest, ...]
    dead_stop_s: float | None
    bound: Bound | None
    losses: tuple[tuple[Loss, ...], ...]
    """Each channel's."""

    @classmethod
    def of(cls, drift: Drift, record: Record | None) -> "ThinnedRecord":
        motion, windows = drift.motion, drift.windows
        thinning, axes = Thinning.of(motion, windows), sensor_axes(motion, record)
        spreads = np.array([np.ptp(axis @ motion.acceleration) for axis in axes])
        live = tuple(int(row) for row in np.flatnonzero(spreads > 1e-9 * spreads.max()))
        samples = [each.acceleration_cm_s2 for each in record.channels] if record else motion.acceleration
        count = float(np.median([count_size(row) for row in samples]))
        raw_cm = axes @ np.array([thinning.low_passed(row) for row in drift.displacement_cm])
        v0, af = axes @ drift.v0_cm_s, axes @ drift.af_cm_s2
        # Boore's correction goes channel by channel, and needs only the tail's line.
        by_channel = Drift(motion, windows, drift.displacement_cm, v0, af)
        removed = [
            thinning.low_passed(integrate(integrate(row, motion.dt_s), motion.dt_s))
            for row in boore(by_channel)
        ]
        rests = tuple(Rest.of(motion, windows, axis, count) for axis in axes)
        kept_cm = raw_cm[:, thinning.kept]
        return cls(
            thinning,
            axes,
            live,
            kept_cm,
            raw_cm - removed,
            v0,
            af,
            count,
            rests,
            dead_stop_s(motion),
            Bound.of(record),
            tuple(losses(motion, record, axes, row) if row in live else () for row in range(3)),
        )
