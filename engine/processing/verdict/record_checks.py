"""The verdict on a record's permanent displacement, with its reasons."""

import math
from collections.abc import Iterator

import numpy as np

from engine.motion.aligned import UP, Motion
from engine.motion.record import ALREADY_FILTERED, GRAVITY_CM_S2, Channel, Record
from engine.motion.still_stretches import still_stretches
from engine.processing.baseline import classic
from engine.processing.baseline.already_filtered import lacks_long_periods
from engine.processing.baseline.corrections import OffsetEstimate, Windows
from engine.processing.baseline.methods import METHOD_LABELS
from engine.processing.baseline.two_time import Drift
from engine.processing.baseline.windows import shaking_power
from engine.processing.quality import Quality, Status
from engine.processing.verdict.sensor_defects import clipped_samples, spike_samples

_Finding = tuple[Status, str]
_SHORT_PRE_EVENT_S = 2.0
_STILL_SHAKING = 0.1
"""The power in the last tenth of the event, over that of its strong part."""
_SHORT_TAIL = 0.4
"""As a share of the shaking's duration."""
_HEAVY_CLIPPING_S = 0.5
_LARGE_TILT_DEG = 0.2
_DISAGREEMENT_CM = 5.0
_DISAGREEMENT_SHARE = 0.15
_DISAGREEMENT_RANGES = 1.5
_NOT_RAW = (
    "The record returns to rest with no correction, so it was probably filtered or detrended, "
    "which alters its permanent offset."
)
_RIVALS = {"boore": classic.boore, "flatness": classic.flatness, "step-fit": classic.step_fit}


def assess(
    record: Record, motion: Motion, windows: Windows, estimate: OffsetEstimate, returns_to_rest: bool
) -> Quality:
    """The worst findings come first. The size of the offset is never one."""
    findings = [*_of_the_file(record, returns_to_rest), *_of_the_samples(record)]
    if not record.filtered:
        findings += _of_the_timing(motion, windows)
    if all(status != "unusable" for status, _ in findings):
        findings += _of_the_offset(Drift.of(motion, windows), estimate)
    findings.sort(key=lambda finding: finding[0] != "unusable")
    return Quality(findings[0][0] if findings else "good", tuple(reason for _, reason in findings))


def _of_the_file(record: Record, returns_to_rest: bool) -> Iterator[_Finding]:
    if record.filtered:
        yield "unusable", ALREADY_FILTERED
    else:
        if returns_to_rest:
            yield "check", _NOT_RAW
        yield from (("check", warning) for warning in record.warnings)
    if not any(np.ptp(channel.acceleration_cm_s2) for channel in record.channels):
        yield "unusable", "The record holds no motion."


def _of_the_samples(record: Record) -> Iterator[_Finding]:
    for channel in record.channels:
        if count := clipped_samples(channel.acceleration_cm_s2):
            status: Status = "unusable" if count * channel.dt_s > _HEAVY_CLIPPING_S else "check"
            yield status, f"Channel {channel.label} is clipped: {count} samples sit at the sensor's limit."
        elif stuck := _inner_stills(channel):
            first_s, length_s = (
                stuck[0].start * channel.dt_s,
                sum(s.stop - s.start for s in stuck) * channel.dt_s,
            )
            yield (
                "check",
                f"Channel {channel.label} stands still for {length_s:.1f} s, from {first_s:.2f} s, "
                "as it would in a gap that was filled.",
            )
        if spikes := spike_samples(channel.acceleration_cm_s2):
            what = "a spike" if len(spikes) == 1 else f"{len(spikes)} spikes, the first"
            yield "check", f"Channel {channel.label} has {what} at {spikes[0] * channel.dt_s:.2f} s."


def _inner_stills(channel: Channel) -> list[slice]:
    stills = still_stretches(channel.acceleration_cm_s2, channel.dt_s)
    return [still for still in stills if still.start > 0 and still.stop < channel.npts]


def _of_the_timing(motion: Motion, windows: Windows) -> Iterator[_Finding]:
    onset_s, end_s = windows.shaking_s
    edges, power = shaking_power(motion)
    power = power[edges[1:] > onset_s]
    lead_s, tail_s = onset_s - motion.start_s, motion.end_s - end_s
    if len(power) and power[-max(len(power) // 10, 1) :].mean() > _STILL_SHAKING * np.quantile(power, 0.95):
        if tail_s < end_s - onset_s:
            yield "unusable", "The record ends during shaking, so drift cannot be told from ground motion."
        else:
            yield "check", "The record ends during an aftershock; trim it off."
    elif tail_s < _SHORT_TAIL * (end_s - onset_s):
        yield "check", f"The record ends only {tail_s:.0f} s after the strong shaking."
    stills = (still for row in motion.acceleration for still in still_stretches(row, motion.dt_s))
    if padding := [still.start for still in stills if still.stop == motion.npts]:
        cut_s = motion.start_s + min(padding) * motion.dt_s
        yield "check", f"The samples stop changing at {cut_s:.1f} s; what follows looks like padding."
    if lead_s < _SHORT_PRE_EVENT_S:
        yield "check", f"The pre-event part is short ({lead_s:.1f} s), so the sensor's zero is poorly known."


def _of_the_offset(drift: Drift, estimate: OffsetEstimate) -> Iterator[_Finding]:
    tilt_deg = math.degrees(math.asin(min(math.hypot(*drift.af_cm_s2[:UP]) / GRAVITY_CM_S2, 1.0)))
    if tilt_deg > _LARGE_TILT_DEG:
        yield "check", f"The drift is that of a large tilt, {tilt_deg:.2f} degrees."
    name, rows = ("horizontal", [1, 1, 0]) if drift.motion.frame.horizontals else ("vertical", [0, 0, 1])
    if estimate.holds(estimate.offset_cm * rows):
        yield "check", f"The 90 % range of the {name} offset includes zero."
    elif lacks_long_periods(drift, estimate):
        yield "check", "The record lacks the long periods of such an offset, so it was probably filtered."
    misses = {
        name: drift.offset_after(method(drift)) - estimate.offset_cm for name, method in _RIVALS.items()
    }
    slack = max(_DISAGREEMENT_CM, _DISAGREEMENT_SHARE * float(np.linalg.norm(estimate.offset_cm)))
    apart = {
        label: float(np.linalg.norm(misses[name]))
        for name, label in METHOD_LABELS.items()
        if name in misses
        and np.linalg.norm(misses[name]) > slack
        and not estimate.holds(misses[name] / _DISAGREEMENT_RANGES)
    }
    if 2 * len(apart) > len(_RIVALS):
        listed = ", ".join(f"{label} by {distance:.0f} cm" for label, distance in apart.items())
        yield "check", f"Other methods disagree with the automatic offset: {listed}."
