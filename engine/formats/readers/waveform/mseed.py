"""MiniSEED 2, calibrated by a StationXML or SAC_PZs file."""

import io
import re

import numpy as np

from engine.formats.content import Content
from engine.formats.finding import limits
from engine.formats.parsing.obspy_guard import guarded, utc
from engine.formats.parsing.raw_channel import Trace
from engine.formats.readers.waveform.segments import Waveform, calibrated, joined

_RECORD_HEADER = re.compile(rb"[\d \x00]{6}[DRQM][ \x00][ -~\x00]{12}(?:[\x07\x08].|.[\x07\x08])", re.DOTALL)


def detect(content: Content) -> bool:
    return _RECORD_HEADER.match(content.data) is not None


def read(content: Content) -> list[Trace]:
    with guarded("MiniSEED") as complaints:
        from obspy import read as read_stream
        from obspy.io.mseed import InternalMSEEDWarning

        for piece in read_stream(io.BytesIO(content.data), format="MSEED", headonly=True):
            limits.check_length(piece.stats.npts)
        stream = read_stream(io.BytesIO(content.data), format="MSEED")
        damaged = any(issubclass(item.category, InternalMSEEDWarning) for item in complaints) or bool(
            len(content.data) % min(piece.stats.mseed.record_length for piece in stream)
        )
        segments = [
            Waveform(
                seed_id=piece.id,
                values=piece.data.astype(np.float64),
                dt_s=float(piece.stats.delta),
                start=utc(piece.stats.starttime),
                integers=piece.data.dtype.kind == "i",
                warnings=("Part of the MiniSEED file is damaged or cut short.",) * damaged,
            )
            # Log channels hold text and have no rate.
            for piece in stream
            if piece.stats.sampling_rate > 0 and piece.data.dtype.kind in "if"
        ]
    return calibrated(joined(segments), "MiniSEED", content)
