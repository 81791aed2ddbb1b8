"""The sets of records on which offsets are scored."""

from dataclasses import replace
from itertools import product

import numpy as np

from engine import Recipe, Record
from engine.motion.record import three_components
from engine.processing.baseline.classic import boore
from engine.processing.baseline.two_time import Drift
from engine.processing.pipeline import Pipeline
from tests.benchmarks.borrowed_ground import shakings, with_fling
from tests.benchmarks.made_errors import KINDS, with_errors, with_tilt
from tests.benchmarks.made_ground import DT_S, ground_motion
from tests.known_offsets import Case, chihshang_cases, drift_cases, gnss_cases, raw_records, truth_cases
from tests.samples import DATA

SEED = 2026
"""Not one that the method was developed on."""
_STRONG_CM_S2 = 150.0
_LONGEST_TAIL_S = 60.0


def real_sets():
    """Real shaking with a known offset. The first four are raw; the rest have made-up errors."""
    chihshang = chihshang_cases(DATA)
    return {
        "Zero": truth_cases(DATA, "zero"),
        "Far": truth_cases(DATA, "far"),
        "Geodetic": truth_cases(DATA, "geodetic"),
        "GNSS": gnss_cases(DATA),
        "Drift": drift_cases(DATA),
        "Chihshang": chihshang,
        "Near-fault": list(_near_fault_cases(np.random.default_rng(SEED))),
    }


def made_sets(crustal, subduction):
    random = np.random.default_rng(SEED)
    return {
        "Made, crustal": list(made_cases(random, crustal, False)),
        "Made, subduction": list(made_cases(random, subduction, True)),
    }


def near_fault_grounds(baseline_of):
    """Strong raw records, each less `baseline_of(drift)`: its case, its samples and their interval."""
    for record in raw_records(DATA):
        prepared = Pipeline(record).prepare(Recipe())
        motion, windows = prepared.motion, prepared.windows
        # Subduction records shake for minutes, and a record that is cut short has no offset.
        duration_s, tail_s = windows.shaking_s[1] - windows.shaking_s[0], motion.end_s - windows.shaking_s[1]
        if np.abs(motion.acceleration).max() < _STRONG_CM_S2 or duration_s > min(45, 2 * tail_s):
            continue
        motion = motion.trimmed((motion.start_s, windows.shaking_s[1] + _LONGEST_TAIL_S))
        drift = Drift.of(motion, windows)
        baseline = baseline_of(drift)
        earthquake = record.files[0].replace("\\", "/").split("/")[-2]
        case = Case(record.station, record, drift.offset_after(baseline), earthquake=earthquake)
        yield case, motion.acceleration - baseline, motion.dt_s


def _near_fault_cases(random):
    """Cleaned by Boore's correction, with the drift set's four kinds of error."""
    for (case, ground, dt_s), kind in product(near_fault_grounds(boore), KINDS[:4]):
        samples = with_errors(ground, dt_s, kind, random)
        yield replace(case, record=Record("made", three_components(samples, dt_s)))


def made_cases(random, count, subduction):
    """Subduction records last minutes, so their errors are scaled down to the size seen in real ones."""
    for number in range(count):
        ground, offset = ground_motion(random, subduction)
        scale = 10 ** random.uniform(-1.3, -0.6) if subduction else 1.0
        noise = 0.003 / scale if subduction else 0.03
        errors = with_errors(ground, DT_S, KINDS[number % len(KINDS)], random, noise) - ground
        yield Case(str(number), Record("made", three_components(ground + scale * errors, DT_S)), offset)


def borrowed_cases(random):
    for (shaking, dt_s), kind in product(shakings(DATA), KINDS * 2):
        ground, offset = with_fling(shaking, dt_s, random)
        samples = with_errors(ground, dt_s, kind, random)
        yield Case(kind, Record("made", three_components(samples, dt_s)), offset)


def tilted_sets(random):
    """Real shaking by size of fling (cm) and of tilt (degrees), with the drift set's four kinds of error."""
    sets = {key: [] for key in product((0, 30, 100, 300), (0.03, 0.3, 1.5))}
    for (shaking, dt_s), kind, (size_cm, tilt_deg) in product(shakings(DATA), KINDS[:4], sets):
        ground, offset = with_fling(shaking, dt_s, random, size_cm)
        samples = with_tilt(ground, dt_s, kind, random, tilt_deg)
        sets[size_cm, tilt_deg].append(Case(kind, Record("made", three_components(samples, dt_s)), offset))
    return sets
