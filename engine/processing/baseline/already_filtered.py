"""Records that someone has already filtered. Correcting them as raw ones would invent an offset."""

from dataclasses import replace

import numpy as np

from engine.motion.aligned import Motion
from engine.motion.traces import Traces, integrate
from engine.processing.baseline.corrections import OffsetEstimate, Windows
from engine.processing.baseline.two_time import Drift
from engine.support.arrays import FloatArray

_AT_REST = 0.03
"""Final velocity and displacement over their peaks. A raw record ends at or near its peak displacement."""
_LEVEL = 0.05
"""A share of the peak displacement that is too small to be an offset or a drift."""
_POINTS = 500
_POWERS = np.arange(2, 7)[:, None]


def returns_to_rest(motion: Motion) -> bool:
    """Whether the samples, untouched, integrate back to where they began."""
    return _at_rest(Traces.from_acceleration(motion.acceleration, motion.dt_s))


def _at_rest(traces: Traces) -> bool:
    """At the last sample or, in a record that ends while the ground still rings, on average."""
    speed, distance = (np.linalg.norm(rows, axis=0) for rows in (traces.velocity, traces.displacement))
    if speed[-1] < _AT_REST * speed.max() and distance[-1] < _AT_REST * distance.max():
        return True
    late = np.array_split(traces.displacement, 4, axis=1)[2:]
    return all(
        np.linalg.norm(part.mean(axis=1)) < _AT_REST / 2 * distance.max() for part in late if part.size
    )


def looks_filtered(motion: Motion) -> bool:
    """Taking a straight line out of raw samples also returns them to rest, but only at the very end."""
    traces = Traces.from_acceleration(motion.acceleration, motion.dt_s)
    displacement = traces.displacement
    late_cm = np.linalg.norm(displacement[:, 2 * motion.npts // 3 :].mean(axis=1))
    return bool(late_cm < _LEVEL * np.linalg.norm(displacement, axis=0).max()) and _at_rest(traces)


def as_processed(motion: Motion, windows: Windows, estimate: OffsetEstimate) -> OffsetEstimate:
    """The estimate with a correction that leaves the samples alone, unless they drift."""
    drift = Drift.of(motion, windows)
    if returns_to_rest(motion) or _holds_a_step(drift):
        baseline = np.zeros_like(motion.acceleration)
    else:
        baseline = cut_pad_drift(motion.acceleration, motion.dt_s)
    return replace(estimate, offset_cm=drift.offset_after(baseline), correction=drift.correction(baseline))


def cut_pad_drift(filtered_cm_s2: FloatArray, dt_s: float) -> FloatArray:
    """Cutting off a filter's pads leaves displacement drifting as about Σ cₙ tⁿ, n = 2 to 6; in cm/s²."""
    shapes = np.linspace(0, 1, filtered_cm_s2.shape[1]) ** (_POWERS - 2)
    every = max(shapes.shape[1] // _POINTS, 1)
    basis, displacement = (
        integrate(integrate(rows, dt_s), dt_s)[:, ::every] for rows in (shapes, filtered_cm_s2)
    )
    drift: FloatArray = np.linalg.lstsq(basis.T, displacement.T)[0].T @ shapes
    return drift


def _holds_a_step(drift: Drift) -> bool:
    """Displacement settles far from zero, as in a corrected record saved in a format for filtered ones."""
    first_s, last_s = drift.windows.shaking_s[1], drift.motion.end_s
    tail_cm = (drift.v0_cm_s + drift.af_cm_s2 * (first_s + last_s) / 2) * (last_s - drift.motion.start_s)
    size_cm = np.linalg.norm(drift.displacement_cm, axis=0)
    return bool(size_cm[-1] > size_cm.max() / 4 and np.linalg.norm(tail_cm) < _LEVEL * size_cm.max())
