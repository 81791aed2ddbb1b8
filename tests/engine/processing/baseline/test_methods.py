import numpy as np
import pytest
from scipy import signal

from engine import BaselineChoice, Recipe, Record, process
from engine.motion.alignment import align
from engine.motion.record import three_components
from engine.processing.fling.tanh import Step
from engine.processing.method_comparison import compare_baselines
from engine.simulation.made_records import fling_record

CLEAN = align(fling_record(Step(200.0, 18.0, 1.0), 90, duration_s=90))


def with_east_error(error, **choice):
    acceleration = CLEAN.acceleration + np.outer([1, 0, 0], error)
    record = Record("made", three_components(acceleration, CLEAN.dt_s))
    return process(record, Recipe(pre_event_s=(0.0, 8.0), baseline=BaselineChoice(**choice)))


def between(first_s, last_s=np.inf):
    return (CLEAN.time_s >= first_s) & (CLEAN.time_s < last_s)


@pytest.mark.parametrize(("method", "within_cm"), [("boore", 1), ("flatness", 8), ("auto", 5)])
def test_a_single_shift_is_removed(method, within_cm):
    assert with_east_error(1.5 * between(19), method=method).offset_cm[0] == pytest.approx(200, abs=within_cm)


def test_the_step_fit_leaves_the_displacement_most_like_a_step():
    def misfit(displacement):
        return min(
            (displacement[:at] ** 2).sum() + displacement[at:].var() * (9000 - at) for at in range(1500, 2200)
        )

    found = compare_baselines(with_east_error(1.5 * between(19)))
    misfits = {
        name: misfit(found[name].displacement_cm[0]) for name in ("iwan", "boore", "flatness", "step-fit")
    }
    assert min(misfits, key=misfits.get) == "step-fit"


def test_manual_times_remove_a_two_time_error():
    error = -2.0 * between(16, 22) + 0.8 * between(22)
    result = with_east_error(error, method="manual", horizontal_times_s=(16.0, 22.0))
    assert result.offset_cm[0] == pytest.approx(200, abs=1)
    assert result.correction.baseline_cm_s2[0, [1000, 2000, 5000]] == pytest.approx([0, -2, 0.8], abs=0.02)


def test_iwan_uses_the_first_and_last_times_above_50():
    strong_s = CLEAN.time_s[np.abs(CLEAN.acceleration[0]) > 50]
    error = 0.3 * between(strong_s[0], strong_s[-1]) - 0.1 * between(strong_s[-1])
    assert with_east_error(error, method="iwan").offset_cm[0] == pytest.approx(200, abs=2)


def test_quadratic_removes_a_parabola_in_velocity():
    onset_s = with_east_error(0 * CLEAN.time_s).windows.shaking_s[0]
    error = (0.02 + 0.001 * (CLEAN.time_s - onset_s)) * between(onset_s)
    offsets = [with_east_error(scale * error, method="quadratic").offset_cm[0] for scale in (0, 1)]
    assert offsets[1] == pytest.approx(offsets[0], abs=0.5)


def test_a_known_offset_is_landed_on_and_a_far_one_is_doubted():
    result = with_east_error(between(19) * 1.0, method="known-offset", known_offset_cm=(260.0, None, None))
    assert result.offset_cm[0] == pytest.approx(260, abs=1e-6)
    assert result.corrected.displacement[0, -1] == pytest.approx(260, abs=1)
    assert result.quality.status == "check"
    assert any("outside the record's own 90 % range" in warning for warning in result.warnings)


def test_the_band_pass_removes_the_fling_and_says_so():
    result = with_east_error(between(19) * 1.0, method="bandpass")
    assert abs(result.offset_cm[0]) < 3
    sections = signal.butter(4, 0.05, "highpass", fs=100, output="sos")
    wanted = signal.sosfiltfilt(sections, CLEAN.acceleration[0], padlen=8000, padtype="constant")
    low_cut = with_east_error(0 * CLEAN.time_s, method="bandpass", band_hz=(0.05, 500.0))
    np.testing.assert_allclose(low_cut.corrected.acceleration[0], wanted, atol=0.5)
    assert any("removes the fling" in warning for warning in result.warnings)


def test_the_comparison_shows_what_adopting_gives():
    for method, alternative in compare_baselines(with_east_error(between(19) * 1.0)).items():
        np.testing.assert_allclose(
            alternative.offset_cm, with_east_error(between(19) * 1.0, method=method).offset_cm, atol=1e-6
        )
