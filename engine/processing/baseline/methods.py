"""Applies the baseline method a recipe chooses."""

from dataclasses import replace

import numpy as np

from engine.motion.aligned import COMPONENTS, Motion, Span
from engine.motion.traces import integrate
from engine.processing.baseline import classic
from engine.processing.baseline.bandpass import bandpass, default_band_hz
from engine.processing.baseline.corrections import Correction, OffsetEstimate, Windows
from engine.processing.baseline.tail import tail_start_s
from engine.processing.baseline.two_time import HORIZONTAL, VERTICAL, Drift
from engine.processing.recipe import BaselineChoice, BaselineMethod

METHOD_LABELS: dict[BaselineMethod, str] = {
    "auto": "Automatic",
    "iwan": "Iwan",
    "boore": "Boore v0",
    "quadratic": "Quadratic",
    "flatness": "Wu & Wu flatness",
    "step-fit": "Wang step fit",
    "after-fling": "After the fling",
    "manual": "Manual times",
    "known-offset": "Known offset",
    "bandpass": "Band-pass (removes fling)",
    "none": "None",
}
METHOD_DESCRIPTIONS: dict[BaselineMethod, str] = {
    "auto": "Averages over the ways the baseline may have shifted, and gives a 90 % range.",
    "iwan": "Two-time correction between the first and last times above 50 cm/s² (Iwan et al. 1985).",
    "boore": "One step in acceleration, where the late velocity trend crosses zero (Boore 2001).",
    "quadratic": "Removes a parabola fitted to velocity from the first arrival on.",
    "flatness": "The two times that leave displacement flattest once the ground has settled (Wu & Wu 2007).",
    "step-fit": "The two times that make displacement most like a step (Wang et al. 2011).",
    "after-fling": "Leaves the fling untouched and corrects only what follows it (Rodriguez-Marek 2003).",
    "manual": "Two-time correction with the times you drag or type.",
    "known-offset": "Lands on an offset you give, from GNSS or a survey.",
    "bandpass": "Conventional zero-phase filter. It removes the fling, so use it only to compare.",
    "none": "Removes only the pre-event mean.",
}
_CLASSIC = {
    "iwan": classic.iwan,
    "boore": classic.boore,
    "quadratic": classic.quadratic,
    "flatness": classic.flatness,
    "step-fit": classic.step_fit,
}


def correct(motion: Motion, windows: Windows, choice: BaselineChoice, estimate: OffsetEstimate) -> Correction:
    """The chosen correction of a trimmed motion whose pre-event mean is gone."""
    if choice.method == "auto" and choice.horizontal_times_s is None and choice.vertical_times_s is None:
        return estimate.correction
    drift = Drift.of(motion, windows)
    found = _by_method(drift, choice, estimate)
    horizontal, vertical = choice.horizontal_times_s, choice.vertical_times_s
    if choice.method == "manual":
        horizontal, vertical = horizontal or found.horizontal_times_s, vertical or found.vertical_times_s
    baseline = found.baseline_cm_s2.copy()
    for times_s, rows in ((horizontal, HORIZONTAL), (vertical, VERTICAL)):
        if times_s is not None:
            baseline[rows] = drift.baseline(times_s, rows)
    return Correction(
        baseline, horizontal or found.horizontal_times_s, vertical or found.vertical_times_s, found.warnings
    )


def compare_methods(
    motion: Motion, windows: Windows, choice: BaselineChoice, estimate: OffsetEstimate
) -> dict[BaselineMethod, Correction]:
    """Each method on its own. Given times count for "manual" alone; "known-offset" needs an offset."""
    skipped = (
        {"none"} if any(value is not None for value in choice.known_offset_cm) else {"none", "known-offset"}
    )
    untimed = replace(choice, horizontal_times_s=None, vertical_times_s=None)
    return {
        method: correct(
            motion, windows, replace(choice if method == "manual" else untimed, method=method), estimate
        )
        for method in METHOD_LABELS
        if method not in skipped
    }


def _by_method(drift: Drift, choice: BaselineChoice, estimate: OffsetEstimate) -> Correction:
    if choice.method in _CLASSIC:
        return drift.correction(_CLASSIC[choice.method](drift))
    if choice.method == "after-fling":
        return _after_fling(drift, estimate)
    if choice.method == "known-offset":
        return _known_offset(drift, choice, estimate)
    if choice.method == "bandpass":
        low, high = choice.band_hz or default_band_hz(drift.motion)
        warning = (
            f"The {low:.3g} to {high:.3g} Hz band-pass removes the fling: the offset is not the ground's."
        )
        return replace(
            estimate.correction, baseline_cm_s2=bandpass(drift.motion, (low, high)), warnings=(warning,)
        )
    if choice.method == "none":
        return replace(estimate.correction, baseline_cm_s2=np.zeros_like(drift.displacement_cm), warnings=())
    return estimate.correction


def _after_fling(drift: Drift, estimate: OffsetEstimate) -> Correction:
    """t1 is when the automatic displacement first reaches its offset, and t2 the end of shaking."""
    motion = drift.motion
    removed = integrate(integrate(estimate.correction.baseline_cm_s2, motion.dt_s), motion.dt_s)
    last_s = tail_start_s(motion, drift.windows)

    def times(rows: slice) -> Span:
        offset_cm = estimate.offset_cm[rows]
        reached = offset_cm @ (drift.displacement_cm - removed)[rows] >= offset_cm @ offset_cm
        return min(motion.start_s + int(np.argmax(reached)) * motion.dt_s, last_s), last_s

    horizontal, vertical = times(HORIZONTAL), times(VERTICAL)
    baseline = np.concatenate([drift.baseline(horizontal, HORIZONTAL), drift.baseline(vertical, VERTICAL)])
    return Correction(baseline, horizontal, vertical)


def _known_offset(drift: Drift, choice: BaselineChoice, estimate: OffsetEstimate) -> Correction:
    """The automatic correction, made to land elsewhere."""
    motion, offset_cm = drift.motion, estimate.offset_cm.copy()
    warnings = []
    for row, (name, known_cm) in enumerate(zip(COMPONENTS, choice.known_offset_cm, strict=True)):
        if known_cm is None:
            continue
        if not motion.frame.known[row]:
            warnings.append(f"The known {name} offset is not used: the record has no {name} component.")
            continue
        offset_cm[row] = known_cm
        if (estimate.offset_cm[row] - known_cm) ** 2 > estimate.spread_cm2[row, row]:
            warnings.append(
                f"The known {name} offset, {known_cm:.1f} cm, is outside the record's own 90 % range, "
                f"{estimate.offset_cm[row]:.1f} ± {np.sqrt(estimate.spread_cm2[row, row]):.1f} cm."
            )
    if all(value is None for value in choice.known_offset_cm):
        warnings.append("No known offset is given, so the automatic correction is used.")
    return drift.correction(drift.landed(estimate.correction.baseline_cm_s2, offset_cm), tuple(warnings))
