"""Where the automatic offset's error comes from: the kind of drift, the fling's size and the tilt."""

from itertools import product

import numpy as np

from engine import Recipe, Record, process
from engine.motion.record import three_components
from engine.motion.rotation import rotation_to
from engine.processing.baseline import classic, estimate_offset
from tests.benchmarks.made_errors import KINDS, with_errors
from tests.benchmarks.offset_sets import SEED, near_fault_grounds, tilted_sets
from tests.benchmarks.timing import print_table
from tests.known_offsets import Case, drift_cases
from tests.samples import DATA

CLEANINGS = {
    "Boore v0": classic.boore,
    "Wang step fit": classic.step_fit,
    "Automatic": lambda drift: estimate_offset(drift.motion, drift.windows).correction.baseline_cm_s2,
}
_DRAWS = 2


def redrawn_sets(baseline_of, random):
    """Cleaned near-fault records, turned at random, by the kind of error added; under None, with none."""
    sets = {kind: [] for kind in (None, *KINDS[:4])}
    for (case, ground, dt_s), kind in product(near_fault_grounds(baseline_of), (None, *KINDS[:4] * _DRAWS)):
        turn = rotation_to(random.uniform(0, 360))
        samples = with_errors(turn @ ground, dt_s, kind, random) if kind else turn @ ground
        record = Record("made", three_components(samples, dt_s))
        sets[kind].append(Case(case.station, record, turn @ case.truth_cm))
    return sets


def _answers(cases):
    """Offsets, truths and half-widths of the range, each [case, component] in cm."""
    estimates = [process(case.record, Recipe(fling="none")).estimate for case in cases]
    halves = np.sqrt([each.spread_cm2.diagonal() for each in estimates])
    return np.array([[each.offset_cm for each in estimates], [case.truth_cm for case in cases], halves])


def _kind_rows(random):
    for name, baseline_of in CLEANINGS.items():
        answers = [_answers(cases) for cases in redrawn_sets(baseline_of, random).values()]
        offsets, truths, halves = added = np.concatenate(answers[1:], axis=1)
        errors = (f"{np.abs(each[0] - each[1]).mean():.1f}" for each in (*answers, added))
        yield name, *errors, f"{100 * (np.abs(offsets - truths) <= halves).mean():.0f} %"


def _tilt_rows(random):
    for (size_cm, tilt_deg), cases in tilted_sets(random).items():
        offsets, truths, halves = _answers(cases)[..., :2]
        misses = np.abs(offsets - truths)
        kept = f"{100 * (offsets * truths).sum() / (truths**2).sum():.0f} %" if size_cm else "-"
        covered = f"{100 * (misses <= halves).mean():.0f} %"
        yield size_cm, tilt_deg, kept, f"{misses.mean():.1f}", covered, f"{np.median(halves):.0f}"


def main():
    offsets, truths, _ = _answers(drift_cases(DATA))
    errors = (offsets - truths).reshape(-1, 4, 3)
    shared = errors.mean(axis=1, keepdims=True)
    print(
        f"Drift set: {np.abs(shared).mean():.1f} cm is common to a station's four versions, "
        f"and they scatter about it by {np.abs(errors - shared).mean():.1f} cm"
    )
    print_table(
        "Near-fault records by the error added: mean absolute error per component (cm)",
        ("Cleaned by", "None", *map(str.capitalize, KINDS[:4]), "All four", "Range covers"),
        _kind_rows(np.random.default_rng(SEED + 2)),
    )
    print_table(
        "Horizontal flings under tilt",
        ("Fling (cm)", "Tilt (°)", "Share found", "Error (cm)", "Range covers", "Median ± (cm)"),
        _tilt_rows(np.random.default_rng(SEED + 3)),
    )


if __name__ == "__main__":
    main()
