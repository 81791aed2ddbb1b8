"""Permanent offsets against known ones: every method, the 90 % range, and the wavelet route beside tanh."""

from contextlib import ExitStack
from itertools import product
from unittest.mock import patch

import numpy as np

from engine import Recipe, Record, process, summarize
from engine.motion.record import three_components
from engine.processing.baseline import METHOD_LABELS, estimate_offset
from engine.processing.baseline.automatic import ground_model, inference
from engine.processing.fling.tanh import Step
from engine.processing.method_comparison import compare_baselines
from engine.processing.pipeline import Pipeline
from engine.simulation.made_records import add_sensor_errors, fling_record
from tests.benchmarks.borrowed_ground import shakings, with_fling
from tests.benchmarks.made_errors import KINDS, with_errors
from tests.benchmarks.made_ground import DT_S, ground_motion
from tests.benchmarks.timing import best_time, print_table
from tests.known_offsets import Case, drift_cases, gnss_cases, raw_records
from tests.samples import DATA

METHODS = ("auto", "iwan", "boore", "quadratic", "flatness", "step-fit")
SEED = 2026
"""Not one that the method was developed on."""
REFITTED = {
    (ground_model, "_WALK"): (0.6, 1.8, 5.0),
    (ground_model, "_SLOWER_THAN_ANY_BAND"): (0.4, 1.2, 3.0),
    (inference, "_WANDER_MARGIN"): (1.0, 2.0, 4.0),
}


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


def misses_and_halves(estimates, cases):
    misses = np.abs(
        [estimate.offset_cm - case.truth_cm for estimate, case in zip(estimates, cases, strict=True)]
    )
    return misses, np.sqrt([np.diag(estimate.spread_cm2) for estimate in estimates])


def scores(cases):
    by_method, estimates = {name: [] for name in (*METHODS, "wavelet")}, []
    for case in cases:
        pipeline = Pipeline(case.record)
        result = pipeline.run(Recipe(fling="none"))
        offsets = {name: each.offset_cm for name, each in compare_baselines(result).items()}
        offsets["wavelet"] = pipeline.run(Recipe(fling="wavelet")).offset_cm
        estimates.append(result.estimate)
        for name, misses in by_method.items():
            misses.append(offsets[name] - case.truth_cm)
    smblc = [case.smblc_cm - case.truth_cm for case in cases if case.smblc_cm is not None]
    misses, halves = misses_and_halves(estimates, cases)
    return [
        *(f"{np.abs(each).mean():.1f}" for each in by_method.values()),
        f"{np.abs(smblc).mean():.1f} ({len(smblc)} answered)" if smblc else "-",
        f"{100 * (misses <= halves).mean():.0f} %",
        f"{np.median(2 * halves):.1f}",
    ]


def leave_one_station_out(sets):
    """For each station, three constants and the range's scale are chosen afresh from the others alone."""
    cases = [case for group in sets.values() for case in group]
    kind, station = np.array([(name, case.station) for name, group in sets.items() for case in group]).T
    prepared = [process(case.record, Recipe(fling="none")) for case in cases]
    trials = []
    for values in product(*REFITTED.values()):
        with ExitStack() as stack:
            for (module, name), value in zip(REFITTED, values, strict=True):
                stack.enter_context(patch.object(module, name, value))
            trials.append(misses_and_halves([estimate_offset(r.motion, r.windows) for r in prepared], cases))
    misses, halves = np.zeros((2, len(cases), 3))
    for name in set(station):
        out = station == name
        miss, half = min(
            trials, key=lambda trial: sum(trial[0][~out & (kind == each)].mean() for each in sets)
        )
        misses[out], halves[out] = miss[out], half[out] * np.quantile(miss[~out] / half[~out], 0.9)
    for name in sets:
        own = kind == name
        covered = (misses[own] <= halves[own]).mean()
        yield name, f"{misses[own].mean():.1f}", f"{100 * covered:.0f} %", f"{np.median(2 * halves[own]):.1f}"


def real_rows():
    for record in raw_records(DATA):
        pipeline = Pipeline(record)
        result = pipeline.run(Recipe())
        tanh, wavelet = summarize(result), summarize(pipeline.run(Recipe(fling="wavelet")))
        offsets = (f"{offset:.0f} ± {(high - low) / 2:.0f}" for offset, (low, high) in result.offsets_along())
        flings = (
            f"{each.fling.amplitude_cm:.1f} at {each.fling.azimuth_deg:.1f}°" if each.fling else "none"
            for each in (tanh, wavelet)
        )
        pgv = f"{tanh.dynamic.pgv_cm_s:.1f} at {tanh.dynamic.pgv_azimuth_deg:.1f}°"
        yield f"{record.station} {record.sensor}".strip(), tanh.quality.status, *offsets, *flings, pgv


def timing_rows():
    step, first = Step(200.0, 25.0, 1.5), None
    for duration_s in (90, 400, 4000):
        record = add_sensor_errors(
            fling_record(step, 40, duration_s=duration_s, dt_s=0.005), noise_cm_s2=0.03, tilt_deg=0.05
        )
        seconds = best_time(lambda record=record: process(record))
        first = first or seconds / duration_s
        yield (
            duration_s,
            f"{record.channels[0].npts:,}",
            f"{seconds:.3f}",
            f"{seconds / duration_s / first:.2f}",
        )


def main():
    random = np.random.default_rng(SEED)
    real = {"Drift": drift_cases(DATA), "GNSS": gnss_cases(DATA)}
    sets = real | {
        "Made, crustal": list(made_cases(random, 160, False)),
        "Made, subduction": list(made_cases(random, 80, True)),
        "Real shaking": list(borrowed_cases(np.random.default_rng(SEED))),
    }
    names = [
        *(METHOD_LABELS[name] for name in METHODS),
        "Wavelet",
        "SMBLC 2023",
        "Range covers",
        "Median width",
    ]
    print_table(
        "Mean absolute error per component (cm)",
        ["", *(f"{name} ({len(cases)})" for name, cases in sets.items())],
        zip(names, *map(scores, sets.values()), strict=True),
    )
    print_table(
        "Leaving one station out",
        ("", "Error (cm)", "Range covers", "Median width (cm)"),
        leave_one_station_out(real),
    )
    headings = ("Station", "Verdict", "East", "North", "Up", "Tanh fling", "Wavelet fling", "Dynamic PGV")
    print_table("Raw records (cm, cm/s)", headings, real_rows())
    print_table(
        "Time to process",
        ("Length (s)", "Samples", "Time (s)", "Per sample, against the first"),
        timing_rows(),
    )


if __name__ == "__main__":
    main()
