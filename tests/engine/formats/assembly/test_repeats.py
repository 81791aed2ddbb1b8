"""A record that is found twice, and records that only look alike."""

import pytest

from engine.formats import scan
from tests.engine.formats.finding.test_archives import zipped
from tests.engine.formats.made_files import (
    EAST,
    NORTH,
    UP,
    holds_the_motion,
    knet,
    only_record,
    opened,
    write,
)

FILES = {"a.EW": knet("E-W", EAST), "a.NS": knet("N-S", NORTH), "a.UD": knet("U-D", UP)}


@pytest.mark.parametrize(
    "copies",
    [
        {f"again/{name}": text for name, text in FILES.items()},
        {f"{name} (1)": text.replace("\n", "\r\n") for name, text in FILES.items()},
        {"a (1).EW": FILES["a.EW"]},
        {"a.EW": FILES["a.EW"] * 2},
        {"download.zip": zipped(FILES)},
    ],
    ids=["folder", "other line ends", "one channel", "in one file", "zip"],
)
def test_a_record_downloaded_twice_counts_once_and_that_is_said(tmp_path, copies):
    assert holds_the_motion(only_record(tmp_path, FILES | copies))
    said = []
    list(scan([tmp_path], passed_over=said.append))
    assert len(said) == 1 and "counts once" in said[0]


def test_one_changed_sample_makes_another_whole_record(tmp_path):
    changed = EAST.copy()
    changed[-1] += 0.001
    others = {f"b/{name}": text for name, text in (FILES | {"a.EW": knet("E-W", changed)}).items()}
    records, _ = opened(write(tmp_path, FILES), others)
    assert [len(record.channels) for record in records] == [3, 3]
