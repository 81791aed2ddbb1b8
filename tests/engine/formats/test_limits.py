"""Folders, archives, limits, and files that must not be trusted."""

import pickle
from pathlib import Path

import pytest

from engine import read_records
from engine.formats import load, scan
from engine.formats.finding import limits
from tests.engine.formats.finding.test_archives import zipped
from tests.engine.formats.test_plain import CLEAN


def nested(depth):
    return zipped({"inner": nested(depth - 1)}) if depth else CLEAN.encode()


def test_nested_folders_and_zips_open_beside_a_bad_file(tmp_path):
    (tmp_path / "地震 a").mkdir()
    (tmp_path / "地震 a" / "pack.zip").write_bytes(zipped({"one": CLEAN, "more": zipped({"two": CLEAN})}))
    (tmp_path / "bad.dat").write_bytes(b"\x01\x02" * 300)
    items = list(scan([tmp_path / "bad.dat", tmp_path / "地震 a"]))
    assert "bad.dat: it is not an accelerogram" in items[0].message
    assert sorted(load(item.source).station for item in items[1:]) == ["one", "two"]


@pytest.mark.parametrize(
    ("limit", "value", "data", "words"),
    [
        ("MAX_ARCHIVE_DEPTH", 6, nested(7), "nested deeper than the limit of 6"),
        (
            "MAX_UNPACKED_BYTES",
            10**6,
            zipped({"zeros": bytes(2 * 10**6)}),
            "unpacks to more than the limit of 1 MB",
        ),
        ("MAX_FILE_BYTES", 1000, CLEAN.encode(), "larger than the limit"),
        ("MAX_SAMPLES", 100, CLEAN.encode(), "more than the limit of 100"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_input_past_a_limit_is_refused(tmp_path, monkeypatch, limit, value, data, words):
    monkeypatch.setattr(limits, limit, value)
    (tmp_path / "large").write_bytes(data)
    records, (failure,) = read_records([tmp_path / "large"])
    assert not records
    assert words in failure.message


def test_a_pickle_is_never_loaded(tmp_path):
    class Touches:
        def __reduce__(self):
            return Path.touch, (tmp_path / "ran",)

    (tmp_path / "stream.mseed").write_bytes(pickle.dumps(["obspy.core.stream", Touches()], protocol=2))
    records, failures = read_records([tmp_path / "stream.mseed"])
    assert (records, len(failures), (tmp_path / "ran").exists()) == ([], 1, False)
