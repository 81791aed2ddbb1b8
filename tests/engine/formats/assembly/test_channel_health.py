"""Dead, weak, copied and short channels."""

import numpy as np
import pytest

from engine.motion.alignment import align
from tests.engine.formats.made_files import (
    COUNTS,
    EAST,
    MOTION,
    NORTH,
    UP,
    knet,
    only_record,
    station_xml,
    waveforms,
)


def record_of(folder, east=EAST, north=NORTH, up=UP):
    return only_record(folder, {"e": knet("E-W", east), "n": knet("N-S", north), "u": knet("U-D", up)})


@pytest.mark.parametrize("north", [np.full(1500, 3.0), np.random.default_rng(0).normal(5, 0.3, 1500)])
def test_a_dead_channel_is_unknown_and_not_zero(tmp_path, north):
    record = record_of(tmp_path, north=north)
    assert align(record).frame.known == (True, False, True)
    assert "its offset is unknown" in record.doubts[0]


@pytest.mark.parametrize(("north", "words"), [(NORTH / 100, "times less than"), (EAST, "the same samples")])
def test_a_weak_or_copied_channel_is_kept_and_doubted(tmp_path, north, words):
    record = record_of(tmp_path, north=north)
    assert len(record.usable_channels) == 3
    assert words in record.doubts[0]


def test_noise_on_every_channel_is_no_dead_one(tmp_path):
    noise = np.random.default_rng(0).normal(size=(3, 1500)) * [[1], [1], [0.2]]
    assert record_of(tmp_path, *noise).warnings == ()


@pytest.mark.parametrize(
    ("name", "npts", "known", "kept"),
    [
        ("up", 300, (True, True, False), 1500),
        ("north", 500, (True, False, True), 1500),
        ("north", 1100, (True, True, True), 1100),
    ],
)
def test_a_short_channel_is_left_out_if_it_would_cut_the_shaking(tmp_path, name, npts, known, kept):
    motion = align(record_of(tmp_path, **{name: {"up": UP, "north": NORTH}[name][:npts]}))
    assert motion.frame.known == known
    assert np.allclose(motion.acceleration[0], MOTION[0, :kept])


def test_two_channels_that_end_before_the_shaking_leave_the_third_whole(tmp_path):
    motion = align(record_of(tmp_path, north=NORTH[:300], up=UP[:300]))
    assert motion.frame.known == (True, False, False)
    assert np.allclose(motion.acceleration[0], EAST)


def test_a_stub_of_a_channel_does_not_spoil_its_file(tmp_path):
    record = only_record(tmp_path, {"a": waveforms(COUNTS | {"HNZ": COUNTS["HNZ"][:1]}), "b": station_xml()})
    assert np.allclose(align(record).acceleration[:2], MOTION[:2], atol=0.002)
    assert "channel HNZ has no samples" in record.doubts[0]
