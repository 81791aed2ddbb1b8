import numpy as np
import pytest

from engine import Channel, Record, process, response_spectra
from engine.measures.directional_peaks import peaks_by_azimuth, project
from engine.measures.intensity import intensity
from engine.measures.pulse import classify_pulse
from engine.motion.alignment import align
from engine.motion.rotation import angle_between
from engine.motion.traces import Traces
from tests.known_offsets import read_one

TIME_S = np.arange(4001) * 0.005


def test_the_measures_of_a_steady_cosine():
    acceleration = np.outer([100.0, 0.0, 50.0], np.cos(2 * np.pi * TIME_S))
    found = intensity(Traces.from_acceleration(acceleration, 0.005), 0.005)
    east, omega = found.components["east"], 2 * np.pi
    assert (east.pga_cm_s2, east.pgv_cm_s, east.pgd_cm) == pytest.approx(
        (100, 100 / omega, 200 / omega**2), rel=1e-3
    )
    assert east.arias_m_s == pytest.approx(np.pi / (2 * 9.80665) * 0.5 * 20, rel=1e-3)
    assert east.cav_cm_s == pytest.approx(100 * 2 / np.pi * 20, rel=1e-3)
    assert (east.duration_5_75_s, east.duration_5_95_s) == pytest.approx((14, 18), abs=0.02)
    periods = np.linspace(0.1, 2.5, 400)
    psv = response_spectra(acceleration, 0.005, periods).east * periods / omega
    assert east.housner_cm == pytest.approx(np.trapezoid(psv, periods), rel=0.01)
    assert found.components["north"].duration_5_95_s is None
    assert found.rotd100.pga_cm_s2 == pytest.approx(100)


@pytest.mark.parametrize("azimuths", [(67.0,), (None,), (None, None)])
def test_horizontals_that_give_no_east_or_north_are_measured_along_themselves(azimuths):
    wave = np.cos(2 * np.pi * TIME_S)
    channels = tuple(
        Channel(str(n), 100 * n * wave, 0.005, azimuth_deg=az) for n, az in enumerate(azimuths, 1)
    )
    motion = align(Record("made", channels))
    found = intensity(Traces.from_acceleration(motion.acceleration, 0.005), 0.005, motion.frame).components
    unit = intensity(Traces.from_acceleration(np.outer([1, 0, 0], wave), 0.005), 0.005).components["east"]
    assert list(found) == ["h1", "h2"][: len(azimuths)]
    for size, each in zip((100, 200), found.values(), strict=False):
        assert (each.pga_cm_s2, each.housner_cm) == pytest.approx((size, size * unit.housner_cm))


def test_peaks_by_azimuth_miss_no_sample():
    path = np.random.default_rng(3).normal(size=(2, 5000)).cumsum(axis=1) * [[1], [0.02]]
    np.testing.assert_allclose(peaks_by_azimuth(path), project(path))


@pytest.mark.parametrize(
    ("station", "period_s", "azimuth"),
    [("TCU049", 10.22, 76), ("TCU052", 11.96, 142), ("TCU068", 12.29, 144)],
)
def test_published_pulses(shared_data, station, period_s, azimuth):
    result = process(read_one(shared_data / "records" / "chichi1999" / f"{station}.txt"))
    pulse = classify_pulse(result.corrected.velocity, result.dt_s)
    assert pulse.is_pulse
    assert pulse.period_s == pytest.approx(period_s, rel=0.15)
    assert angle_between(2 * pulse.azimuth_deg, 2 * azimuth) / 2 < 20


def test_a_made_pulse_is_found_and_noise_is_not():
    noise = np.random.default_rng(0).normal(0, 4, (2, len(TIME_S)))
    wave = 90 * np.exp(-(((TIME_S - 6) / 1.5) ** 2)) * np.sin(2 * np.pi * (TIME_S - 6) / 3)
    pulse = classify_pulse(noise + np.outer([0.5, 0.75**0.5], wave), 0.005)
    assert (pulse.is_pulse, pulse.azimuth_deg, pulse.period_s) == (
        True,
        pytest.approx(30, abs=2),
        pytest.approx(3, rel=0.15),
    )
    assert not classify_pulse(5 * noise, 0.005).is_pulse
