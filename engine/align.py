"""Brings a record's channels to one time base and to east, north and up."""

import numpy as np

from engine.motion import UP, Frame, Motion
from engine.record import Record
from engine.rotation import unit_vector


def align(record: Record) -> Motion:
    """The samples, otherwise untouched, over the time that all channels cover."""
    npts = min(channel.npts for channel in record.channels)
    horizontals = [channel for channel in record.channels if not channel.vertical]
    verticals = [channel for channel in record.channels if channel.vertical]
    known = [channel.azimuth_deg for channel in horizontals if channel.azimuth_deg is not None]
    oriented = len(known) == len(horizontals)
    azimuths = known if oriented else [0.0, 90.0][: len(horizontals)]
    rows = np.zeros((3, npts))
    if horizontals:
        axes = np.array([unit_vector(azimuth) for azimuth in azimuths])
        rows[:UP] = np.linalg.pinv(axes) @ [channel.acceleration_cm_s2[:npts] for channel in horizontals]
    if verticals:
        rows[UP] = verticals[0].acceleration_cm_s2[:npts]
    frame = Frame(len(horizontals), bool(verticals), oriented, azimuths[0] if len(azimuths) == 1 else None)
    return Motion(rows, record.channels[0].dt_s, frame, epoch_utc=record.channels[0].start_utc)
