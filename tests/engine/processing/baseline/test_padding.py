import numpy as np
import pytest

from engine import Record, process
from engine.motion.alignment import align
from engine.motion.record import three_components
from engine.motion.still_stretches import still_stretches
from engine.processing.fling.tanh import Step
from engine.simulation.made_records import add_sensor_errors, fling_record
from tests.known_offsets import raw_records

CLEAN = fling_record(Step(200.0, 18.0, 1.2), 60)
RECORDED = align(add_sensor_errors(CLEAN, noise_cm_s2=0.03, tilt_deg=0.05)).acceleration + 4.0


def processed(samples):
    return process(Record("made", three_components(samples, 0.01)))


@pytest.mark.parametrize(("before", "after"), [(0, 3000), (1500, 0), (700, 700)])
@pytest.mark.parametrize("mode", ["constant", "edge"])
def test_padding_changes_nothing(before, after, mode):
    plain, padded = processed(RECORDED), processed(np.pad(RECORDED, ((0, 0), (before, after)), mode))
    assert padded.offset_cm == pytest.approx(plain.offset_cm, abs=0.5)
    assert (padded.quality.status, padded.quality.reasons) == (plain.quality.status, plain.quality.reasons)


def test_the_quiet_of_a_noiseless_record_is_kept():
    result = processed(align(CLEAN).acceleration.round(3) + 4.0)
    assert result.windows.trim_s == (0, result.untrimmed.end_s)
    assert result.quality.status == "good"


def test_one_cycle_of_a_sine_is_not_followed_by_padding():
    assert still_stretches(np.pad(np.sin(np.linspace(0, 2 * np.pi, 300)), 2000), 0.01) == []


def test_no_raw_record_stands_still(shared_data):
    channels = [channel for record in raw_records(shared_data) for channel in record.channels]
    assert [still_stretches(each.acceleration_cm_s2, each.dt_s) for each in channels] == [[]] * 57
