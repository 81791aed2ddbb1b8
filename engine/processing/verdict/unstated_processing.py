"""Signs that a record which passes for raw was tapered or high-pass filtered."""

import math
from collections.abc import Iterator

import numpy as np

from engine.motion.aligned import Motion
from engine.processing.baseline.corrections import OffsetEstimate, Windows
from engine.processing.baseline.tail import tail_start_s
from engine.processing.baseline.two_time import Drift
from engine.processing.verdict.quality import Evidence, shown_span
from engine.processing.verdict.remarks import OFFSET_PER_SHAKING_S2, Remark
from engine.support.arrays import FloatArray

_END_SHARES = (0.002, 0.008, 0.032)
_FADING = 2.5
"""From each of those shares of the record to the next, a straight taper lets noise grow 4 times."""
_SILENT = 1e-6
"""Of the peak. Made-up motion dies away below this, and no sensor does."""
_POINTS, _DEGREES = 48, 12
_SMOOTH = 4.0
"""The slow part of a stretch over its faster part. Noise gives about 1."""
_SMALLEST_CM = 2.0
_SWING_S = 60.0
_SWING_SHARE = 0.05
"""Of the offset."""


def taper_remarks(motion: Motion, windows: Windows) -> Iterator[Remark]:
    """A sensor's noise goes on to the last sample; a taper fades it out."""
    counts = [round(share * motion.npts) for share in _END_SHARES]
    length_s = counts[-1] * motion.dt_s
    if counts[0] < 3:
        return
    samples, silent = motion.acceleration, _SILENT * np.ptp(motion.acceleration)
    has_lead = windows.shaking_s[0] > motion.start_s + length_s
    if has_lead and _fades(np.diff(samples[:, : counts[-1] + 1]), counts, silent):
        yield Remark(
            "The samples fade in at the record's start, so it was tapered, and perhaps filtered. "
            "That alters its permanent offset; use the file as recorded.",
            Evidence("acceleration", None, shown_span(motion.start_s, motion.start_s + 3 * length_s), "raw"),
        )
    elif _fades(np.diff(samples[:, : -counts[-1] - 2 : -1]), counts, silent):
        # With its start untouched, the harm is only the drift that the taper took away.
        faded = samples[:, -counts[-1] :].mean(axis=1) - samples[:, -6 * counts[-1] : -3 * counts[-1]].mean(
            axis=1
        )
        yield Remark(
            "The samples fade out at the record's end, so it was tapered; trim that part off.",
            Evidence("acceleration", None, shown_span(motion.end_s - 3 * length_s, motion.end_s), "raw"),
            float(np.linalg.norm(faded)) * length_s**2 if has_lead else math.inf,
        )


def _fades(steps: FloatArray, counts: list[int], silent: float) -> bool:
    outer, middle, inner = (float(np.sqrt((steps[:, :count] ** 2).mean())) for count in counts)
    # A coarse digitiser rests for long stretches by chance.
    live = np.count_nonzero(steps[:, counts[1] :].any(axis=0)) > 0.8 * (counts[2] - counts[1])
    return live and inner > silent and _FADING * outer < middle < inner / _FADING


def filter_remarks(drift: Drift, estimate: OffsetEstimate) -> Iterator[Remark]:
    """A high-pass spreads an offset into a slow swing: after the shaking, and if zero-phase before it too."""
    motion, (onset_s, end_s) = drift.motion, drift.windows.shaking_s
    lead = motion.acceleration[:, : motion.index(onset_s - 1)]
    if lead.shape[1] >= 2 * _POINTS:
        terms = _polynomial_terms(lead)
        slope_cm_s3 = 12**0.5 * terms[1] / (lead.shape[1] * motion.dt_s)
        error_cm = min(
            slope_cm_s3 * (end_s - onset_s) ** 3 / 6, OFFSET_PER_SHAKING_S2 * np.ptp(motion.acceleration) / 2
        )
        if terms[1] > _SMOOTH * np.linalg.norm(terms[3:]) and error_cm > _SMALLEST_CM:
            yield Remark(
                "The baseline is already sliding before the first arrival, as when a record was filtered.",
                Evidence("velocity", None, shown_span(motion.start_s, onset_s), "raw"),
                error_cm,
            )
    tail_s = tail_start_s(motion, drift.windows)
    # Later on, a sensor's slow noise would pass for a swing.
    last_s = min(tail_s + max(_SWING_S, end_s - onset_s), motion.end_s)
    tail = drift.displacement_cm[:, motion.samples((tail_s, last_s))]
    if tail.shape[1] >= 2 * _POINTS:
        # A steady drift is a parabola, so the swing is in the degrees above two.
        terms = _polynomial_terms(tail)
        swing_cm, ringing_cm = np.linalg.norm(terms[3:6]), np.linalg.norm(terms[7:])
        least_cm = max(_SMALLEST_CM, _SWING_SHARE * float(np.linalg.norm(estimate.offset_cm)))
        if swing_cm > max(_SMOOTH * float(ringing_cm), least_cm):
            yield Remark(
                "The baseline swings slowly after the shaking, as if filtered, or as in a creeping sensor.",
                Evidence("velocity", None, shown_span(tail_s, last_s), "raw"),
            )


def _polynomial_terms(rows: FloatArray) -> FloatArray:
    """The root mean square of each degree's orthogonal polynomial in the rows, taken as a vector."""
    block = rows.shape[1] // _POINTS
    count = rows.shape[1] // block
    means = rows[:, : count * block].reshape(len(rows), count, block).mean(axis=2)
    shapes = np.linalg.qr(np.vander(np.linspace(-1, 1, count), _DEGREES, increasing=True))[0]
    return np.asarray(np.linalg.norm(means @ shapes, axis=0) / count**0.5)
