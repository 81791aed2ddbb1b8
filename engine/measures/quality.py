"""The verdict on a record's permanent displacement, with its reasons."""

import numpy as np

from engine.baseline.model import OffsetEstimate, Windows
from engine.baseline.windows import shaking_power
from engine.measures.verdict import Quality
from engine.motion import Motion
from engine.record import Record


def assess(record: Record, motion: Motion, windows: Windows, estimate: OffsetEstimate) -> Quality:
    if record.filtered:
        return Quality("unusable", ("The record was already filtered, which removed its permanent offset.",))
    _, power = shaking_power(motion)
    if power[-max(len(power) // 10, 1) :].mean() > 0.1 * np.quantile(power, 0.95):
        return Quality("unusable", ("The record ends during shaking.",))
    if windows.shaking_s[0] - motion.start_s < 2:
        return Quality("check", ("There is under 2 s of record before the shaking.",))
    if (estimate.offset_cm**2 <= np.diag(estimate.spread_cm2)).all():
        return Quality("check", ("The 90 % range includes zero.",))
    return Quality("good")
