"""The automatic offset: raw displacement as ground motion plus drift, both Gaussian processes."""

import itertools

import numpy as np

from engine.baseline.model import OffsetEstimate, Windows
from engine.baseline.tail import settled_offset, tail_start_s
from engine.baseline.two_time import HORIZONTAL, VERTICAL, Drift
from engine.baseline.windows import running_mean
from engine.motion import Motion
from engine.traces import integrate


def estimate_offset(motion: Motion, windows: Windows) -> OffsetEstimate:
    """The offset of a trimmed motion whose pre-event mean is gone, with its 90 % range."""
    drift = Drift.of(motion, windows)
    index = np.unique(np.linspace(0, motion.npts - 1, 110).round().astype(int))
    time_s = motion.time_s[index]
    step = time_s[1] - time_s[0]
    lag = np.maximum(time_s[:, None] - time_s, 0)
    energy = np.cumsum((motion.acceleration**2).sum(axis=0))[index]
    share = np.diff(energy, append=energy[-1]) / max(energy[-1], 1e-300)
    ramp = np.cumsum(share)
    smooth = running_mean(drift.displacement_cm, round(8 / motion.dt_s))
    ringing = (drift.displacement_cm - smooth)[:, index]
    ringing[:, time_s > motion.end_s - 4] = 0
    length = max(tail_start_s(motion, windows) - windows.shaking_s[0], step)
    steps, boxes = lag**2 / 2, -np.diff(lag**2 / 2, axis=1, append=0) / step
    baseline, spread = np.zeros((3, motion.npts)), np.zeros((3, 3))
    tail = time_s >= tail_start_s(motion, windows) - step
    for rows in (HORIZONTAL, VERTICAL):
        data = drift.displacement_cm[rows][:, index].T
        power = running_mean((ringing[rows] ** 2).mean(axis=0), round(15 / step))
        size = np.sqrt(max(power.max(), 0))
        if size == 0:
            continue
        level = np.sqrt(np.maximum(power, 0) + (0.01 * size) ** 2)
        ground = np.outer(level, level) * (
            4 * np.exp(-np.abs(time_s[:, None] - time_s) / 3) + np.eye(len(index)) / 9
        )
        ground += size**2 * (400 * np.outer(ramp, ramp) + 16 * np.minimum.outer(ramp, ramp))
        fits = []
        for tilt, jolt, wander in itertools.product((0.03, 0.3, 3, 30, 300), (0.03, 0.3, 3, 30), (0.01, 0.3)):
            a = (size / length**2) ** 2 * (tilt**2 * share + wander**2 / len(index) + (time_s == time_s[0]))
            b = (jolt * size / length) ** 2 * share
            error = (steps * a) @ steps.T + (boxes * b) @ boxes.T
            across = error[tail].mean(axis=0)
            solved = np.linalg.solve(ground + error, np.column_stack([data, across]))
            z = solved[:, :-1]
            score = -((data * z).sum() + data.shape[1] * np.linalg.slogdet(ground + error)[1]) / 2
            levels = np.cumsum(z.T @ steps * a, axis=1) + z.T @ boxes * b / step
            fits.append((score, levels, across @ z, across[tail].mean() - across @ solved[:, -1]))
        scores, all_levels, means, variances = (np.array(part) for part in zip(*fits, strict=True))
        weights = np.exp(scores - scores.max())
        weights /= weights.sum()
        block = np.searchsorted(index, np.arange(motion.npts), side="right") - 1
        baseline[rows] = np.tensordot(weights, all_levels, 1)[:, block]
        away = means - weights @ means
        spread[rows, rows] = (away.T * weights) @ away + max(weights @ variances, 0) * np.eye(data.shape[1])
    corrected = integrate(integrate(motion.acceleration - baseline, motion.dt_s), motion.dt_s)
    return OffsetEstimate(
        settled_offset(corrected, motion, windows), 1.645**2 * spread, drift.correction(baseline)
    )
