import numpy as np
import pytest

from engine import Recipe, Record, demo_record, process
from engine.motion.alignment import align
from engine.motion.record import three_components
from engine.processing.baseline import settled_offset
from engine.processing.fling.tanh import Step
from engine.simulation.made_records import add_sensor_errors, fling_record
from tests.known_offsets import drift_cases, gnss_cases, raw_records

STEP = Step(150.0, 20.0, 1.2)
TRUTH_CM = [150.0, 0.0, -40.0]
TILTED = align(
    add_sensor_errors(fling_record(STEP, 90, -40.0, duration_s=90), noise_cm_s2=0.02, tilt_deg=0.04)
)
QUAKE = align(fling_record(Step(0.0, 12.0, 1.0), 0, duration_s=40, seed=5)).acceleration


def processed(acceleration):
    return process(Record("made", three_components(acceleration, TILTED.dt_s)), Recipe(fling="none"))


def assert_holds_truth(result, within_cm):
    for (offset, (low, high)), truth in zip(result.offsets_along(), TRUTH_CM, strict=True):
        assert low < truth < high
        assert offset == pytest.approx(truth, abs=within_cm)


@pytest.mark.parametrize(("cases", "bar_cm"), [(drift_cases, 4.5), (gnss_cases, 4.4)])
def test_error_and_coverage_on_known_offsets(shared_data, cases, bar_cm):
    found = [
        (process(case.record, Recipe(fling="none")).estimate, case.truth_cm) for case in cases(shared_data)
    ]
    misses = np.abs([estimate.offset_cm - truth for estimate, truth in found])
    halves = np.sqrt([np.diag(estimate.spread_cm2) for estimate, _ in found])
    assert misses.mean() < bar_cm
    assert 0.85 <= (misses <= halves).mean() <= 0.97


def test_every_raw_record_processes_and_the_known_ones_agree(shared_data):
    results = {f"{each.station} {each.sensor}".strip(): process(each) for each in raw_records(shared_data)}
    assert len(results) == 19
    assert [name for name, each in results.items() if each.quality.status == "unusable"] == ["TCU055"]
    pairs = zip(
        *(results[f"KMMH16 {sensor}"].offsets_along() for sensor in ("borehole", "surface")), strict=True
    )
    assert all(max(one[0], other[0]) < min(one[1], other[1]) for (_, one), (_, other) in pairs)
    assert 200 < results["CLC"].windows.trim_s[0] < results["CLC"].windows.shaking_s[0] < 230


def test_the_trace_lands_on_the_estimate_every_time():
    first, again = process(demo_record()), process(demo_record())
    landed = settled_offset(first.corrected.displacement, first.motion, first.windows)
    np.testing.assert_allclose(landed, first.estimate.offset_cm, atol=1e-6)
    np.testing.assert_allclose(first.corrected.displacement[:, -1], landed, atol=1.0)
    np.testing.assert_array_equal(first.corrected.acceleration, again.corrected.acceleration)


def test_an_earlier_event_is_trimmed_off():
    before = np.hstack([0.2 * QUAKE, np.zeros((3, 4000))]) + np.random.default_rng(1).normal(
        0, 0.02, (3, 8000)
    )
    result = processed(np.hstack([before - 0.5 * (np.arange(8000) < 1200), TILTED.acceleration]))
    assert 20 < result.windows.trim_s[0] < 90
    assert_holds_truth(result, 5)


def test_an_aftershock_in_the_tail_is_not_the_main_event():
    acceleration = TILTED.acceleration.copy()
    acceleration[:, 5000:] += 0.4 * QUAKE
    result = processed(acceleration)
    assert result.windows.shaking_s[1] < 40
    assert_holds_truth(result, 5)


@pytest.mark.parametrize("start_s", [13.0, 14.5, 15.5])
def test_little_or_no_pre_event(start_s):
    result = processed(TILTED.acceleration[:, TILTED.index(start_s) :] + 3.0)
    assert_holds_truth(result, 25)
    assert any("pre-event" in reason for reason in result.quality.reasons)


def test_more_drift_gives_a_wider_range():
    clean = fling_record(STEP, 90)
    spreads = [
        process(add_sensor_errors(clean, tilt_deg=tilt)).estimate.spread_cm2[0, 0] for tilt in (0, 0.1, 1)
    ]
    assert spreads[0] < spreads[1] < spreads[2]


@pytest.mark.parametrize("width_s", [1.5, 4.0, 7.0])
def test_a_fling_that_outlasts_the_shaking_is_not_taken_for_drift(width_s):
    time_s = TILTED.time_s
    shaking = np.exp(-(((time_s - 35) / 1.5) ** 2)) * np.sin(2 * np.pi * 2.3 * (time_s - 35)) * 0.4
    step = np.outer(TRUTH_CM, Step(1.0, 35.0, width_s).acceleration(time_s))
    drift = np.outer([0.5, -0.3, 0.0], time_s > 36) + np.random.default_rng(0).normal(0, 0.02, step.shape)
    result = processed(step + drift + np.gradient(np.gradient(shaking, 0.01), 0.01))
    assert result.windows.shaking_s[0] < 35 - 1.5 * width_s
    assert_holds_truth(result, 8)


@pytest.mark.parametrize(("tilt_deg", "within_cm"), [(0.3, 50), (1.5, 75)])
def test_the_range_holds_a_large_fling_under_heavy_tilt(tilt_deg, within_cm):
    clean = align(fling_record(STEP, 90, -40.0, duration_s=90)).acceleration
    for at_s in (18, 19.5, 21, 23):
        result = processed(clean + np.outer([17.1 * tilt_deg, 0, 0], TILTED.time_s > at_s))
        assert_holds_truth(result, within_cm)


def test_steady_noise_is_not_taken_for_shaking():
    noise = np.random.default_rng(0).normal(0, 4, TILTED.acceleration.shape)
    assert 11 < processed(TILTED.acceleration + noise).windows.shaking_s[0] < 16


def test_the_range_allows_for_a_velocity_left_by_a_nonlinear_sensor():
    """8 cm/s gained at an unknown moment of the shaking is 8 cm of offset for each second of doubt."""
    clean = align(fling_record(STEP, 90, -40.0, duration_s=90)).acceleration
    result = processed(clean + 8 * clean**2 / (clean**2).sum(axis=1, keepdims=True) / TILTED.dt_s)
    assert all(
        low < truth < high for (_, (low, high)), truth in zip(result.offsets_along(), TRUTH_CM, strict=True)
    )
    assert np.abs(result.corrected.velocity[:, -1000:]).max() < 0.1
