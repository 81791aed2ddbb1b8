from dataclasses import replace

import numpy as np
import pytest

from engine import Record, process
from engine.motion.alignment import align
from engine.motion.record import three_components
from engine.processing.fling.tanh import Step
from engine.simulation.made_records import add_sensor_errors, fling_record
from tests.known_offsets import read_one

CLEAN = add_sensor_errors(fling_record(Step(200.0, 18.0, 1.2), 60), noise_cm_s2=0.03)
SAMPLES = align(CLEAN).acceleration


def made(samples):
    return Record("made", three_components(samples, 0.01))


def spiked(sample, size):
    samples = SAMPLES.copy()
    samples[1, sample] += size
    return made(samples)


def gap_filled():
    samples = SAMPLES.copy()
    samples[0, 2000:2050] = 0
    return made(samples)


def softly_clipped():
    return made(np.clip(SAMPLES, -200, 200) + np.random.default_rng(0).normal(0, 0.5, SAMPLES.shape))


@pytest.mark.parametrize("amplitude_cm", [30.0, 200.0, 1000.0])
def test_a_clean_record_is_good_however_far_it_moved(amplitude_cm):
    quality = process(
        add_sensor_errors(fling_record(Step(amplitude_cm, 18.0, 1.5), 60), noise_cm_s2=0.03)
    ).quality
    assert (quality.status, quality.reasons) == ("good", ())


@pytest.mark.parametrize(
    ("record", "status", "words"),
    [
        (made(SAMPLES[:, 1200:]), "check", "pre-event part is short"),
        (made(SAMPLES[:, :2200]), "unusable", "ends during shaking"),
        (made(SAMPLES[:, :2900]), "check", "after the strong shaking"),
        (made(np.clip(SAMPLES, -260, 260)), "check", "is clipped"),
        (made(np.clip(SAMPLES, -80, 80)), "unusable", "is clipped"),
        (softly_clipped(), "check", "is clipped"),
        (spiked(5500, 60), "check", "north has a spike at 55.00 s"),
        (spiked(1900, 1500), "check", "north has a spike at 19.00 s"),
        (gap_filled(), "check", "east stands still for 0.5 s, from 20.00 s"),
        (made(np.pad(SAMPLES[:, :2200], ((0, 0), (0, 3000)))), "check", "stop changing at 22.0 s"),
        (replace(CLEAN, filtered=True), "unusable", "already been filtered"),
        (replace(CLEAN, warnings=("It has a gap.",)), "check", "It has a gap."),
        (add_sensor_errors(CLEAN, tilt_deg=0.5), "check", "large tilt, 0.50 degrees"),
        (add_sensor_errors(fling_record(Step(0.0, 18.0, 1.2), 60), tilt_deg=0.02), "check", "includes zero"),
        (made(0 * SAMPLES), "unusable", "no motion"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_each_fault_is_named(record, status, words):
    quality = process(record).quality
    assert quality.status == status
    assert words in " ".join(quality.reasons)


def test_methods_that_disagree_are_named(shared_data):
    quality = process(read_one(shared_data / "records" / "chichi1999" / "TCU053.txt")).quality
    assert quality.status == "check"
    assert "Other methods disagree with the automatic offset: Boore v0 by" in quality.reasons[0]
