import numpy as np
import pytest
import pywt

from engine import Recipe, Record, WaveletChoice, process, summarize
from engine.errors import RecipeError
from engine.motion.alignment import align
from engine.motion.record import GRAVITY_CM_S2, three_components
from engine.motion.traces import Traces
from engine.processing.fling.tanh import Step
from engine.processing.fling.wavelet_bands import FilterBank
from engine.processing.fling.wavelet_pulses import fling_pulses
from engine.simulation.made_records import fling_record
from tests.known_offsets import raw_records

WAVELET = Recipe(fling="wavelet")


def sakarya_shaped(tilt_deg, delay_s=0.0):
    """Synthetic: 38,881 points at 100 Hz, 194 cm at its peak and 167 cm at rest, towards the east."""
    motion = align(fling_record(Step(205.0, 38.0, 1.7), 90, duration_s=388.81))
    east = Step(-38.0, 44.0, 2.0).acceleration(motion.time_s) + GRAVITY_CM_S2 * np.radians(tilt_deg) * (
        motion.time_s >= 39
    )
    acceleration = motion.acceleration + np.outer([1, 0, 0], east)
    return Record(
        "Sakarya-shaped", three_components(np.pad(acceleration, ((0, 0), (round(100 * delay_s), 0))), 0.01)
    )


@pytest.mark.parametrize("tilt_deg", [0.0, 0.02, -0.1, 1.5])
def test_a_sakarya_shaped_record_is_recovered(tilt_deg):
    """At 1.5° the low band's velocity never comes back to zero."""
    record = sakarya_shaped(tilt_deg)
    result = process(record, WAVELET)
    east = fling_pulses(result.fling, result.dt_s)[0]
    assert record.channels[0].npts == 38_881
    assert (east.residual_cm, east.peak_displacement_cm) == pytest.approx((167, 194), rel=0.05)
    assert east.sides == "one-sided"
    assert (result.wavelet.level, result.wavelet.cutoff_hz) == (8, pytest.approx(0.195, abs=1e-3))
    assert result.wavelet.horizontal_transient.tilt_deg == pytest.approx(abs(tilt_deg), abs=1e-3)
    assert not tilt_deg or result.wavelet.horizontal_transient.time_s == pytest.approx(39, abs=0.3)


@pytest.mark.parametrize("delay_s", [0.01, 1.37, 5.0])
def test_shifting_the_input_only_shifts_the_output(delay_s):
    first, later = (process(sakarya_shaped(0.05, each), WAVELET) for each in (0.0, delay_s))
    np.testing.assert_allclose(
        later.fling.displacement[:, round(100 * delay_s) :], first.fling.displacement, atol=0.5
    )


def test_real_records(shared_data):
    found = {record.station: summarize(process(record, WAVELET)) for record in raw_records(shared_data)}
    assert found["TCU052"].fling.amplitude_cm == pytest.approx(802.5, rel=0.1)
    assert all(np.isfinite(each.fling.amplitude_cm) for each in found.values() if each.fling)


@pytest.mark.parametrize("name", ["bior2.2", "db4", "haar"])
def test_the_low_band_is_that_of_the_undecimated_transform(name):
    signal = np.pad(np.random.default_rng(0).normal(size=512), 768)
    coefficients = pywt.swt(signal, name, 4, trim_approx=True)
    wanted = pywt.iswt([coefficients[0], *(0 * each for each in coefficients[1:])], name)
    np.testing.assert_allclose(
        np.convolve(signal, FilterBank(name, 4, 0.01).kernel, "same"), wanted, atol=1e-10
    )


def test_choices_are_obeyed_and_the_bands_sum_to_the_motion():
    choice = WaveletChoice(wavelet="db4", level=7, threshold_cm_s2=0.2, horizontal_zero_s=70.0)
    result = process(sakarya_shaped(0.05), Recipe(fling="wavelet", wavelet=choice))
    found = result.wavelet
    assert (found.wavelet, found.level, found.threshold_cm_s2, found.horizontal_zero_s) == (
        "db4",
        7,
        0.2,
        pytest.approx(70),
    )
    assert not found.fling_cm_s2[:2, result.time_s > 70.02].any()
    np.testing.assert_allclose(
        found.low_band_cm_s2 + found.high_band_cm_s2, result.motion.acceleration, atol=1e-9
    )


@pytest.mark.parametrize("choice", [WaveletChoice(wavelet="nope"), WaveletChoice(level=20)])
def test_impossible_choices_are_refused(choice):
    with pytest.raises(RecipeError, match="wavelet"):
        process(sakarya_shaped(0), Recipe(fling="wavelet", wavelet=choice))


def test_the_table_of_a_half_and_a_whole_sine_of_velocity():
    time_s = np.arange(3000) * 0.01
    velocity = [50 * np.sin(np.pi * np.clip((time_s - 5) / 6, 0, lobes)) for lobes in (1, 2)]
    one, two = fling_pulses(Traces.from_acceleration(np.gradient(velocity, 0.01, axis=1), 0.01), 0.01)
    assert (one.sides, two.sides) == ("one-sided", "two-sided")
    assert (one.peak_velocity_cm_s, one.residual_cm) == pytest.approx((50, 600 / np.pi), rel=0.01)
    assert (one.velocity_width_s, one.acceleration_width_s, two.velocity_width_s) == pytest.approx(
        (6, 6, 12), rel=0.03
    )
