"""Brings a record's channels to one time base and to east, north and up."""

import math
from dataclasses import dataclass
from datetime import datetime

import numpy as np

from engine.errors import ReadError
from engine.motion.aligned import UP, Frame, Motion
from engine.motion.record import Channel, Record
from engine.motion.rotation import angle_between, unit_vector
from engine.support.arrays import FloatArray

# Axes closer than this cannot be told apart: solving for east and north would amplify noise fourfold.
_MIN_SEPARATION_DEG = 20.0
_SQUARE_WITHIN_DEG = 2.0
_NOTABLE_CUT_S = 0.5


@dataclass(frozen=True)
class _Window:
    """The time that all channels cover, at the finest of their intervals."""

    dt_s: float
    npts: int
    skips_s: tuple[float, ...]
    """From each channel's first sample to the window's."""
    epoch_utc: datetime | None


def align(record: Record) -> Motion:
    """The samples over the time that all channels cover.

    A horizontal at azimuth θ reads east·sin θ + north·cos θ, which is solved for east and north.
    """
    channels, azimuths, frame, warnings = _axes(record)
    window = _window(record, channels)
    samples = [
        _on_grid(channel, skip, window) for channel, skip in zip(channels, window.skips_s, strict=True)
    ]
    rows = np.zeros((3, window.npts))
    axes = np.array([unit_vector(azimuth) for azimuth in azimuths])
    if azimuths:
        rows[:UP] = (np.linalg.inv(axes) if len(azimuths) == 2 else axes.T) @ samples[: len(azimuths)]
    if frame.vertical:
        rows[UP] = samples[-1]
    warnings += _timing_warnings(channels, window)
    return Motion(rows, window.dt_s, frame, epoch_utc=window.epoch_utc, warnings=tuple(warnings))


def alignment_warnings(record: Record) -> list[str]:
    """The warnings of `align`, without its work."""
    channels, _, _, warnings = _axes(record)
    return warnings + _timing_warnings(channels, _window(record, channels))


def _axes(record: Record) -> tuple[list[Channel], list[float], Frame, list[str]]:
    """The usable channels with the vertical last, and the azimuths to give the horizontals."""
    horizontals = [channel for channel in record.usable_channels if not channel.vertical][:2]
    verticals = [channel for channel in record.usable_channels if channel.vertical][:1]
    azimuths = [channel.azimuth_deg for channel in horizontals if channel.azimuth_deg is not None]
    oriented = len(azimuths) == len(horizontals)
    labels = " and ".join(channel.label for channel in horizontals if oriented or channel.azimuth_deg is None)
    warnings = []
    if not oriented:
        azimuths = [0.0, 90.0][: len(horizontals)]
        warnings.append(
            f"The azimuth of {labels} is unknown, so east, north and compass directions cannot be given."
        )
    elif len(azimuths) == 2:
        apart = angle_between(*azimuths)
        if not _MIN_SEPARATION_DEG <= apart <= 180 - _MIN_SEPARATION_DEG:
            warnings.append(f"{labels} lie along nearly the same line, so only the first is used.")
            del horizontals[1], azimuths[1]
        elif abs(apart - 90) > _SQUARE_WITHIN_DEG:
            warnings.append(
                f"{labels} are {apart:g}° apart, not 90°; they were used as stated, so check them."
            )
    if len(horizontals) == 1:
        warnings.append(
            f"There is only one horizontal ({horizontals[0].label}), so the motion across it and the "
            "direction of the fling are unknown."
        )
    if not horizontals:
        warnings.append("There is no horizontal channel, so only vertical motion can be computed.")
    if not verticals:
        warnings.append("There is no vertical channel, so vertical motion cannot be computed.")
    frame = Frame(len(horizontals), bool(verticals), oriented, azimuths[0] if len(azimuths) == 1 else None)
    return horizontals + verticals, azimuths, frame, warnings


def _window(record: Record, channels: list[Channel]) -> _Window:
    name = record.files[0] if record.files else record.station
    if not channels:
        raise ReadError(name, "the record has no channels")
    latest = max((channel.start_utc for channel in channels if channel.start_utc), default=None)
    skips = [
        (latest - channel.start_utc).total_seconds() if latest and channel.start_utc else 0.0
        for channel in channels
    ]
    dt_s = min(channel.dt_s for channel in channels)
    # Starts less than half a sample apart are one start: shifting by interpolation would blunt the peaks.
    skips = [round(skip / dt_s) * dt_s for skip in skips]
    length_s = min(
        (channel.npts - 1) * channel.dt_s - skip for channel, skip in zip(channels, skips, strict=True)
    )
    if length_s < dt_s / 2:
        raise ReadError(name, "its channels do not overlap in time")
    return _Window(dt_s, math.floor(length_s / dt_s + 1e-4) + 1, tuple(skips), latest)


def _on_grid(channel: Channel, skip_s: float, window: _Window) -> FloatArray:
    values = channel.acceleration_cm_s2
    if _same_rate(channel, window):
        first = round(skip_s / window.dt_s)
        return values[first : first + window.npts]
    # Straight lines keep the area under the acceleration, and so the permanent displacement.
    times = skip_s + np.arange(window.npts) * window.dt_s
    resampled: FloatArray = np.interp(times, np.arange(channel.npts) * channel.dt_s, values)
    return resampled


def _same_rate(channel: Channel, window: _Window) -> bool:
    return (channel.dt_s - window.dt_s) * channel.npts < 1e-5 * window.dt_s


def _timing_warnings(channels: list[Channel], window: _Window) -> list[str]:
    warnings = [
        f"Channel {channel.label} was resampled from {channel.dt_s:g} s to the others' {window.dt_s:g} s."
        for channel in channels
        if not _same_rate(channel, window)
    ]
    if len({channel.start_utc is None for channel in channels}) > 1:
        warnings.append("Channels that give no start time were taken to start with the others.")
    length_s = (window.npts - 1) * window.dt_s
    head_s = max(window.skips_s)
    tail_s = max(
        (channel.npts - 1) * channel.dt_s - skip - length_s
        for channel, skip in zip(channels, window.skips_s, strict=True)
    )
    cuts = [
        f"{cut:.2f} s at the {end}"
        for cut, end in ((head_s, "start"), (tail_s, "end"))
        if cut >= _NOTABLE_CUT_S
    ]
    if cuts:
        warnings.append(
            f"The channels cover different times; up to {' and '.join(cuts)} was cut to align them."
        )
    return warnings
