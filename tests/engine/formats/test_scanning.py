"""What a scan lists, passes over and refuses."""

import sys

import pytest

from engine import read_records
from engine.errors import ReadError
from engine.formats import load, registry, scan
from engine.formats.finding import limits
from engine.tables import fortran_numbers
from tests.engine.formats.made_files import (
    EAST,
    NORTH,
    UP,
    at2,
    holds_the_motion,
    knet,
    only_failure,
    only_record,
    opened,
    sac,
    shaking,
    station_xml,
    waveforms,
    write,
)

FILES = {"a.EW": knet("E-W", EAST), "a.NS": knet("N-S", NORTH), "a.UD": knet("U-D", UP)}
DOWNLOAD = {
    "a.AT2": at2("Synthetic", "ACCELERATION IN G"),
    "a.VT2": at2("Synthetic", "VELOCITY TIME SERIES IN UNITS OF CM/S"),
    "_SearchResults.csv": "Period,Sa\n0.1,0.5\n0.2,0.6\n0.3,0.4\n",
}


@pytest.mark.parametrize("pattern", ["[x]/*", "[x]/a.??", "*/a.*", "**/a.*"])
def test_wildcards_are_expanded(tmp_path, pattern):
    (record,), failures = read_records([write(tmp_path / "[x]", FILES).parent / pattern])
    assert holds_the_motion(record) and not failures


def test_a_wildcard_that_matches_nothing_is_named(tmp_path):
    assert "*.EW: there is no such file" in read_records([tmp_path / "*.EW"])[1][0].message


def test_what_comes_with_a_download_is_passed_over_unless_it_is_all_there_is(tmp_path):
    only_record(tmp_path, DOWNLOAD)
    assert not read_records([tmp_path / "a.*"])[1]
    assert "holds velocity" in read_records([tmp_path / "a.VT2"])[1][0].message


@pytest.mark.parametrize(
    ("text", "passed_over"),
    [
        ("station,latitude,longitude\nA1,24.1,120.5\nB2,24.2,120.6\nC3,24.3,120.7\n", True),
        ('file,owner\na.EW,"Agency, first"\na.NS,Another\na.UD,Another\n', True),
        ("when,x\n" + "".join(f"2020-01-02T03:04:0{n}Z,0.{n} gal\n" for n in range(9)), False),
    ],
    ids=["stations", "sources", "spoilt samples"],
)
def test_a_list_among_records_is_passed_over_and_a_spoilt_record_is_not(tmp_path, text, passed_over):
    write(tmp_path, {f"records/{name}": data for name, data in FILES.items()} | {"list.csv": text})
    said = []
    assert len(list(scan([tmp_path], passed_over=said.append))) == 2 - passed_over
    assert len(said) == passed_over
    assert read_records([tmp_path / "list.csv"])[1]


def test_files_joined_end_to_end_give_each_earthquake_its_record(tmp_path):
    later = knet("E-W", 2 * EAST, day=3) + knet("N-S", NORTH, day=3)
    first, second = opened(tmp_path, {"all": "".join(FILES.values()) + later})[0]
    assert holds_the_motion(first)
    assert (len(second.channels), second.start_utc.day, second.earthquake.time_utc.day) == (2, 3, 3)


def test_listing_parses_few_samples_and_a_bad_one_shows_on_loading(tmp_path, monkeypatch):
    lines = knet("E-W", shaking(0, 20_000)).split("\n")
    lines[2000] = "    12  1..3"
    block, parsed = fortran_numbers._block, []
    monkeypatch.setattr(
        fortran_numbers, "_block", lambda *given: parsed.append(len(given[0])) or block(*given)
    )
    (listing,) = scan([write(tmp_path, {"a": "\n".join(lines)})])
    assert sum(parsed) < 60
    with pytest.raises(ReadError, match=r"line 2001: '12  1\.\.3' is not a row of numbers"):
        load(listing.source)


def test_a_channel_past_the_limit_is_refused_from_its_header(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_SAMPLES", 1000)
    (failure,) = scan([write(tmp_path, {"a": FILES["a.EW"]})])
    assert "1,500 samples, more than the limit of 1,000" in failure.message


def test_a_large_file_is_refused_by_its_lines_whatever_its_header_says(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_SAMPLES", 2000)
    monkeypatch.setattr(registry, "_LARGE_BYTES", 1000)
    (failure,) = scan([write(tmp_path, {"a": FILES["a.EW"] + "1\n" * 5000})])
    assert "more than the limit of 2,000" in failure.message


def test_a_file_may_hold_only_so_many_samples(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_FILE_SAMPLES", 4000)
    assert "4,000 samples in one file" in only_failure(tmp_path, {"a": waveforms(), "b": station_xml()})


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"Rar!\x1a\x07\x01\x00" + bytes(99), "RAR archive; unpack it"),
        (
            b"WID2 2020/01/02 03:04:05.000 SYN   HNZ      INT  3  50.0\nDAT2\n1 2\n3 4\n5 6\n",
            "GSE, in counts",
        ),
        (b"<!DOCTYPE html><title>Log in</title>", "a web page"),
    ],
    ids=["rar", "gse", "html"],
)
def test_a_known_format_that_is_not_read_is_named(tmp_path, data, words):
    assert words in only_failure(tmp_path, {"a": data})


def test_a_library_that_does_not_load_is_not_blamed_on_the_file(tmp_path, monkeypatch):
    files = {"a": sac("HNE", EAST)}
    monkeypatch.setitem(sys.modules, "obspy.io.sac", None)
    message = only_failure(tmp_path, files, units="gal")
    assert "a library that cannot be loaded" in message and "damaged" not in message
