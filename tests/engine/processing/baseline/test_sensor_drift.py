"""The drift of real sensors, and the bound that a magnitude gives."""

from dataclasses import replace

import numpy as np
import pytest

from engine import Recipe, Record, process
from engine.motion.alignment import align
from engine.motion.earthquake import Earthquake
from engine.motion.record import three_components
from engine.processing.baseline.automatic.lost_samples import dead_stop_s
from engine.processing.baseline.automatic.magnitude_bound import Bound
from engine.processing.baseline.automatic.sensor import count_size
from engine.processing.fling.tanh import Step
from engine.simulation.made_records import fling_record
from tests.known_offsets import truth_cases

STILL = align(fling_record(Step(0.0, 30.0, 1.0), 0, duration_s=90, seed=3))
MOVED = align(fling_record(Step(150.0, 30.0, 1.2), 90, duration_s=90, seed=3))
TIME_S = STILL.time_s
NOISE = np.random.default_rng(0).normal(size=STILL.acceleration.shape)


def processed(samples, magnitude=None, distance_km=150.0):
    record = Record("made", three_components(samples, STILL.dt_s), latitude_deg=10.0, longitude_deg=20.0)
    if magnitude:
        quake = Earthquake(magnitude=magnitude, latitude_deg=10 + distance_km / 111.2, longitude_deg=20.0)
        record = replace(record, earthquake=quake)
    return process(record, Recipe(fling="none"))


def halves_cm(result):
    return np.sqrt(result.estimate.spread_cm2.diagonal())


def test_a_count_is_found_from_the_samples():
    samples = STILL.acceleration[0] / 10 + 0.1 * NOISE[0]
    assert count_size(((samples / 0.0598).round() * 0.0598 + 0.017).round(3)) == pytest.approx(
        0.06, abs=0.001
    )
    assert count_size(samples) == count_size(np.zeros(100)) == 0


def test_a_shift_of_a_count_at_the_onset_is_no_offset():
    samples = STILL.acceleration / 10 + 0.1 * NOISE - 0.06 * (TIME_S > 24)
    result = processed((samples / 0.06).round() * 0.06)
    assert np.abs(result.offset_cm).max() < 1


def test_a_clean_channel_does_not_inherit_the_others_range():
    east, north, _ = halves_cm(
        processed(MOVED.acceleration + np.outer([0, 3, 0], TIME_S > 31) + 0.01 * NOISE)
    )
    _, clean, _ = halves_cm(processed(MOVED.acceleration + np.outer([3, 0, 0], TIME_S > 31) + 0.01 * NOISE))
    assert clean < north
    assert east < 15


def test_steps_before_a_weak_event_leave_no_offset():
    box = np.outer([0, 0, 0.2], (TIME_S > 8) & (TIME_S < 15))
    result = processed(STILL.acceleration / 300 + 0.01 * NOISE + box)
    assert np.abs(result.offset_cm).max() < 0.3
    assert result.quality.finding == "no fling"


def test_weak_shaking_in_loud_noise_has_its_pre_event():
    windows = processed(STILL.acceleration / 100 + 0.15 * NOISE).windows
    assert windows.has_pre_event
    assert 23 < windows.pre_event_s[1] < windows.shaking_s[0] < 28


def test_lost_samples_are_noticed_and_the_range_allows_for_them():
    cut = np.delete(MOVED.acceleration, slice(3400, 7000), axis=1)
    result = processed(np.hstack([cut, np.zeros((3, 3600))]) + 0.03 * NOISE)
    assert result.estimate.dead_stop_s == pytest.approx(34, abs=0.5)
    assert result.quality.status == "check"
    assert (np.abs(result.offset_cm - [150, 0, 0]) < halves_cm(result)).all()


def test_a_lone_pulse_is_no_loss_of_samples():
    pulse = 100 * np.sin(np.pi * (TIME_S - 30)) * (np.abs(TIME_S - 31) < 1)
    assert dead_stop_s(replace(STILL, acceleration=pulse + 0.03 * NOISE)) is None


def test_a_small_distant_earthquake_bounds_the_offset_and_says_so():
    drift = np.outer([10, 5, 0], 1.0 * (TIME_S > 26) - 0.7 * (TIME_S > 33))
    samples = STILL.acceleration / 100 + 0.01 * NOISE + drift
    alone, bounded = processed(samples), processed(samples, 5.5)
    assert (halves_cm(bounded) <= halves_cm(alone) + 0.01).all()
    assert np.abs(bounded.offset_cm).max() < 0.3
    assert alone.estimate.bound_cm is None
    assert any("used to bound" in reason for reason in bounded.quality.reasons)


@pytest.mark.parametrize("magnitude", [3.0, 5.0, 6.5, 9.5])
def test_a_wrong_magnitude_does_not_take_away_a_real_offset(magnitude):
    result = processed(MOVED.acceleration + np.outer([2, -1, 0], TIME_S > 31) + 0.03 * NOISE, magnitude)
    assert result.offset_cm[0] == pytest.approx(150, abs=12)
    assert magnitude > 6 or result.estimate.exceeds_bound


@pytest.mark.parametrize(("magnitude", "distance_km", "offset_cm"), [(7.9, 185, 290), (7.3, 45, 1000)])
def test_the_bound_holds_great_earthquakes_at_their_first_magnitudes(magnitude, distance_km, offset_cm):
    """Tohoku, 290 cm at Tsukidate, was first put at 7.9; Chi-Chi, 10 m at its northern end, at 7.3."""
    assert Bound.at(magnitude, distance_km).most_cm > offset_cm


def test_distant_16_bit_records_show_no_fling(shared_data):
    results = [process(case.record, Recipe(fling="none")) for case in truth_cases(shared_data, "far")]
    assert np.abs([each.offset_cm for each in results]).mean() < 3.5
    assert all(each.quality.finding != "fling" for each in results)
