"""Stated angles against channel codes."""

import pytest

from tests.engine.formats.made_files import (
    COUNTS,
    MOTION,
    holds_the_motion,
    only_record,
    sac,
    station_xml,
    waveforms,
)

EAST, NORTH, UP = COUNTS.values()


@pytest.mark.parametrize(
    ("channels", "doubted"),
    [
        ({"HNE": (EAST, 0, 0), "HNN": (NORTH, 0, 0), "HNZ": (UP, 0, -90)}, True),
        ({"HNE": (EAST, 0, 0), "HNN": (NORTH, 0, 0), "HNZ": (UP, 0, 0)}, True),
        ({"HNE": (NORTH, 0, 0), "HNN": (EAST, 90, 0), "HNZ": (UP, 0, -90)}, True),
        ({"HNE": (-UP, 0, 90), "HNN": (NORTH, 0, 0), "HNZ": (EAST, 90, 0)}, True),
        ({"HNE": (EAST, 90, 0), "HNN": (NORTH, 0, 0), "HNZ": (UP, 0, 0)}, False),
        ({"HNE": (-EAST, 270, 0), "HNN": (NORTH, 0, 0), "HNZ": (-UP, 0, 90)}, False),
        ({"HN1": (UP, 0, -90), "HN2": (NORTH, 0, 0), "HN3": (EAST, 90, 0)}, False),
    ],
    ids=["both 0", "all 0", "swapped", "rewired", "no dip", "reversed", "numbered"],
)
def test_the_motion_is_right_and_a_contradiction_is_doubted(tmp_path, channels, doubted):
    counts = {code: each[0] for code, each in channels.items()}
    angles = {code: each[1:] for code, each in channels.items()}
    record = only_record(tmp_path, {"a": waveforms(counts), "b": station_xml(angles)})
    assert holds_the_motion(record)
    assert bool(record.doubts) == doubted


def test_numbered_channels_that_claim_one_azimuth_have_none(tmp_path):
    angles = {"HN1": (0, 0), "HN2": (0, 0), "HNZ": (0, -90)}
    counts = dict(zip(angles, COUNTS.values(), strict=True))
    record = only_record(tmp_path, {"a": waveforms(counts), "b": station_xml(angles)})
    assert [channel.azimuth_deg for channel in record.channels] == [None] * 3
    assert record.doubts


@pytest.mark.parametrize("codes", [("HNE", "HNN", "HNZ"), ("HN2", "HN1", "HNZ")])
@pytest.mark.parametrize("vertical", [-90, 90])
def test_dips_in_sacs_field_for_inclinations_never_give_three_verticals(tmp_path, codes, vertical):
    details = zip(codes, MOTION, (90, 0, 0), (0, 0, vertical), strict=True)
    files = {code: sac(code, values, cmpaz=azimuth, cmpinc=dip) for code, values, azimuth, dip in details}
    record = only_record(tmp_path, files, units="gal")
    assert holds_the_motion(record)
    assert record.doubts
