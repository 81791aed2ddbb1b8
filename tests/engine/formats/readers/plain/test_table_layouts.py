"""Rows and columns that are no samples. Every table here is synthetic."""

from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

from engine import ImportOptions, read_records
from engine.formats import load, scan
from engine.formats.preview import preview

VALUES = np.round(np.random.default_rng(1).normal(0, 50, (3, 300)), 4)
EAST = VALUES[0]
SIGNALS = "east (gal),north (gal),up (gal)"
CELLS = [",".join(f"{value:.4f}" for value in row) for row in VALUES.T]
TIMED = [f"{n / 100:.2f},{cells}" for n, cells in enumerate(CELLS)]
START = datetime(2020, 1, 22, 23, 59, 58, tzinfo=UTC)


@pytest.fixture
def read(tmp_path):
    def from_lines(*lines, **answers):
        (tmp_path / "table.txt").write_text("\n".join([*lines, ""]), encoding="utf-8")
        records, failures = read_records([tmp_path / "table.txt"], ImportOptions(**answers))
        return failures[0] if failures else records[0] if len(records) == 1 else records

    return from_lines


def assert_samples(record, values=VALUES, dt_s=0.01):
    np.testing.assert_allclose([each.acceleration_cm_s2 for each in record.channels], np.atleast_2d(values))
    assert record.channels[0].dt_s == pytest.approx(dt_s, rel=1e-9)


def doubts(record):
    return [warning for warning in record.warnings if warning not in record.remarks]


def lone(values):
    return [f"{value:.4f}" for value in values]


def wrapped(values, per_line=7, form="{:10.4f}"):
    return ["".join(map(form.format, values[at : at + per_line])) for at in range(0, len(values), per_line)]


EXTRAS = {
    "remarks": (f"time,{SIGNALS},Remarks", *(f"{row},checked by A; ok" for row in TIMED)),
    "numbered remarks": (f"time,{SIGNALS},Remarks", *(f"{row},note {n}" for n, row in enumerate(TIMED))),
    "rare remarks": (
        f"time,{SIGNALS},Note",
        *(row + "," + "P wave" * (n == 77) for n, row in enumerate(TIMED)),
    ),
    "ragged remarks": (f"time,{SIGNALS},Note", *(row + ",peak" * (n == 77) for n, row in enumerate(TIMED))),
    "station first": (f"station,time,{SIGNALS}", *(f"A1,{row}" for row in TIMED)),
    "row numbers": (f"No.,time,{SIGNALS}", *(f"{n},{row}" for n, row in enumerate(TIMED, 1))),
    "row numbers headed N": (f"N,time,{SIGNALS}", *(f"{n},{row}" for n, row in enumerate(TIMED, 1))),
    "pandas": (f",Unnamed: 0,time,{SIGNALS}", *(f"{n},{n},{row}" for n, row in enumerate(TIMED))),
    "R": (f"time,{SIGNALS}", *(f'"{n}",{row}' for n, row in enumerate(TIMED, 1))),
    "empty columns": (f",time,{SIGNALS},,", *(f",{row},," for row in TIMED), ",,,,,,"),
    "empty last column only in rows": (f"time,{SIGNALS}", *(f"{row}," for row in TIMED)),
    "total": (f"time,{SIGNALS}", *TIMED, ",,,", "Total,1.5,2.5,3.5", "Max,9,9,9"),
    "total beside an empty column": (f",time,{SIGNALS}", *(f",{row}" for row in TIMED), "Total,3.5,1,2,3"),
    "unlabelled total": (f"time,{SIGNALS}", *TIMED, "," + ",".join(lone(VALUES.sum(axis=1)))),
    "footnote": (f"time,{SIGNALS}", *TIMED, "", "Source: field survey of 2020"),
    "workings": (
        f"time,{SIGNALS},,,",
        *(row + (",,Peak,263" if n == 1 else ",,,") for n, row in enumerate(TIMED)),
    ),
    "rules": (f"time,{SIGNALS}", "-----,----,----,----", *TIMED, "=" * 20),
    "comment": (f"time,{SIGNALS}", *TIMED[:99], "# the peak acceleration", *TIMED[99:]),
    "pages": (f"time,{SIGNALS}", *TIMED[:150], f"time,{SIGNALS}", *TIMED[150:]),
    "uneven pages": (f"time,{SIGNALS}", *TIMED[:70], "", f"time,{SIGNALS}", *TIMED[70:]),
    "double spacing": (f"time,{SIGNALS}", *(f"{row}\n" for row in TIMED)),
    "count and interval": (f"time,{SIGNALS}", "300,0.01,,", *TIMED),
    "units below": ("time,east,north,up", "[s],[gal],[gal],[gal]", *TIMED),
    "milliseconds": (f"time (ms),{SIGNALS}", *(f"{10 * n},{row}" for n, row in enumerate(CELLS))),
    "unit in a title": (
        "Acceleration in cm/sec**2",
        "T EW NS UD",
        *(row.replace(",", "  ") for row in TIMED),
    ),
    "tabs then blanks": (
        f"time,{SIGNALS}".replace(",", "\t"),
        *(row.replace(",", "\t" if n < 200 else "  ") for n, row in enumerate(TIMED)),
    ),
}


@pytest.mark.parametrize("name", EXTRAS)
def test_what_is_no_sample_is_passed_over(read, name):
    record = read(*EXTRAS[name])
    assert_samples(record)
    assert doubts(record) == []


@pytest.mark.parametrize(
    ("heading", "form", "delimiter", "hours", "start"),
    [
        ("time", "%Y-%m-%dT%H:%M:%S.%fZ", ",", 0, START),
        ("time", "%Y-%m-%d %H:%M:%S.%f+09:00", ",", 9, START),
        ("time (JST)", "%Y/%m/%d %H:%M:%S.%f", "\t", 9, START),
        ("date,time", "%d.%m.%Y,%H:%M:%S.%f", ",", 0, START),
        ("stamp", "%m/%d/%Y %I:%M:%S.%f %p", ",", 0, START),
        ("time", "%Y-%m-%d %H:%M:%S.%f", "  ", 0, START),
        ("time", "%Y-%m-%d %H:%M:%S", ";", 0, START),
        ("year,month,day,hour,min,sec", "%Y,%m,%d,%H,%M,%S.%f", ",", 0, START),
        ("local time", "%Y-%m-%d %H:%M:%S.%f", ",", 0, None),
        ("time", "02/01/2020 %H:%M:%S.%f", ",", 0, None),
        ("time", "%H:%M:%S.%f", ",", 0, None),
        ("time", "%M:%S.%f", ",", 0, None),
    ],
)
def test_time_stamps_give_the_interval_and_the_start(read, heading, form, delimiter, hours, start):
    stamps = (f"{START + timedelta(hours=hours, seconds=n / 50):{form}}" for n in range(300))
    lines = (f"{heading},{SIGNALS}", *(f"{stamp},{row}" for stamp, row in zip(stamps, CELLS, strict=True)))
    record = read(*(line.replace(",", delimiter) for line in lines))
    assert_samples(record, dt_s=0.02)
    assert (record.start_utc, record.warnings) == (start, ())


@pytest.mark.parametrize(("per_second", "zero"), [(1, 0), (1000, 0), (1e9, 0), (1 / 86400, 25569)])
def test_times_counted_from_an_epoch(read, per_second, zero):
    times = zero + (START.timestamp() + np.arange(300) / 100) * per_second
    record = read(f"timestamp,{SIGNALS}", *(f"{t:.12f},{row}" for t, row in zip(times, CELLS, strict=True)))
    assert_samples(record)
    assert record.start_utc == START


@pytest.mark.parametrize("step", [1, 10, 2.5])
def test_times_that_cannot_be_seconds_are_asked_about(read, step):
    lines = (f"time,{SIGNALS}", *(f"{step * n:g},{row}" for n, row in enumerate(CELLS)))
    assert read(*lines).needs == ("dt_s",)
    assert_samples(read(*lines, dt_s=0.01))


@pytest.mark.parametrize(
    "hole", ["#N/A,#N/A,#N/A", ",,", "#DIV/0!,1.5,2.5", "#¡VALOR!,1,2", "-9999,1,2", "NaN,1,2"]
)
def test_a_missing_sample_is_a_gap_and_keeps_its_place(read, hole):
    record = read("# dt: 0.01", SIGNALS, *CELLS[:100], hole, *CELLS[101:])
    np.testing.assert_allclose(record.channels[0].acceleration_cm_s2[101:], EAST[101:])
    assert "the first at 1 s" in " ".join(doubts(record))


@pytest.mark.parametrize(
    "lines",
    [
        (f"time,{SIGNALS}", *TIMED[:100], ",,,", *TIMED[101:]),
        (f"row,{SIGNALS}", *(f"{n},{row}" for n, row in enumerate(CELLS) if n != 100)),
        ("east (gal)", *lone(EAST[:100]), "", *lone(EAST[101:])),
    ],
)
def test_a_missing_row_is_a_gap(read, lines):
    record = read(*lines, dt_s=0.01)
    np.testing.assert_allclose(record.channels[0].acceleration_cm_s2[101:], EAST[101:])
    assert "gap" in " ".join(doubts(record))


@pytest.mark.parametrize("top", [("300", "0.01"), ("0.01", "300"), ("300",), ("300 0.01",), ("Title", "300")])
def test_a_count_above_the_samples(read, top):
    record = read(*top, *lone(EAST / 100), units="m/s2", dt_s=0.01)
    assert_samples(record, np.round(EAST / 100, 4) * 100)
    assert doubts(record) == []


def test_a_count_or_an_interval_that_disagrees_is_a_doubt(read):
    assert "count" in doubts(read("4000", "0.01", *lone(EAST / 100), units="gal", dt_s=0.01))[0]
    assert "suggests 0.02 s" in doubts(read("300", "0.02", *lone(EAST / 100), units="gal", dt_s=0.01))[0]
    assert "suggests 0.02 s" in doubts(read("# dt: 0.02", f"time,{SIGNALS}", *TIMED))[0]
    assert "notes say 400" in doubts(read("NPTS= 400", f"time,{SIGNALS}", *TIMED))[0]


@pytest.mark.parametrize("answer", [None, ("wrapped", "east"), ("wrapped", "time", "east"), ("time", "east")])
def test_pairs_several_to_a_line(read, answer):
    pairs = np.column_stack([np.arange(299) / 100, EAST[:299]]).ravel()
    record = read(*wrapped(pairs, 8), units="gal", columns=answer)
    assert_samples(record, EAST[:299])
    assert record.warnings == ()


def test_wrapped_samples_may_touch_and_be_numbered(read):
    answers = {"units": "gal", "dt_s": 0.01, "columns": ("wrapped", "east")}
    small = np.round(EAST / 1000, 4)
    assert_samples(read(*wrapped(small, 6, "{:7.4f}"), **answers), small)
    assert_samples(read(*(f"{line} {n}" for n, line in enumerate(wrapped(EAST, 6))), **answers), EAST)


def test_a_count_of_all_the_numbers_shows_that_they_are_wrapped(read):
    record = read("No of points = 300, samples/sec = 100, units = gal", *wrapped([*EAST, 0]))
    assert_samples(record, EAST)
    assert record.warnings == ()


def test_stacked_quantities_give_the_acceleration_wherever_it_stands(read):
    record = read(
        *("Velocity (cm/s)", *wrapped(VALUES[1]), "Acceleration (cm/s2)", *wrapped(EAST)),
        *("100 POINTS OF DISPLACEMENT, IN CM", *wrapped(VALUES[2, :100])),
        dt_s=0.01,
        columns=("wrapped", "east"),
    )
    assert_samples(record, EAST)
    assert (doubts(record), len(record.remarks)) == ([], 1)


@pytest.mark.parametrize("title", ["# Component: {}", "{} (gal)", "Channel 1  Direction = {}"])
def test_stacked_components_are_one_record(read, title):
    names = ("E-W", "N-S", "U-D")
    blocks = [
        line for name, row in zip(names, VALUES, strict=True) for line in (title.format(name), *lone(row))
    ]
    record = read("dt = 0.01", "units: gal", *blocks)
    assert_samples(record)
    assert [each.azimuth_deg for each in record.channels] == [90, 0, None]


@pytest.mark.parametrize("between", ["", "# next", "Channel 2"])
def test_stacked_blocks_that_say_nothing_are_not_run_together(read, between):
    record = read(*lone(EAST), between, *lone(VALUES[1]), units="gal", dt_s=0.01)
    assert_samples(record, EAST)
    assert "2 blocks" in doubts(record)[0]


@pytest.mark.parametrize(
    ("top", "per_line"), [("300", 1), ("300\n0.01", 1), ("300 0.01", 2), ("300 0.01", 5)]
)
def test_blocks_under_their_counts_are_not_run_together(read, top, per_line):
    lines = (top, *wrapped(EAST / 10, per_line, "{:10.5f}"), top, *wrapped(VALUES[1] / 10, per_line))
    record = read(*lines, units="gal", dt_s=0.01, columns=("wrapped", "east"))
    assert_samples(record, EAST / 10)
    assert "blocks" in doubts(record)[0]


def test_a_longer_table_below_does_not_hide_the_first(read):
    record = read(*lone(EAST[:100]), "Spectrum", *TIMED, units="gal", dt_s=0.01)
    assert_samples(record, EAST[:100])
    assert "left out" in doubts(record)[0]


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ((f"time,{SIGNALS}", *TIMED[:50], "0.50,1,5,2.0,3.0", *TIMED[51:]), "line 52: it has 5 values"),
        (("east (gal)", *lone(EAST[:80]), "oops", *lone(EAST[80:])), "line 82"),
        (("time,east (counts)", *(row.rsplit(",", 2)[0] for row in TIMED)), "counts"),
        (("Velocity time history", *lone(EAST)), "holds velocity"),
        ((SIGNALS, *(f"{row}-" for row in CELLS)), "not a plain number"),
        (('{"ring":', *["[", "1.5,", "2.5,", "3.5", "],"] * 30), "not an accelerogram"),
        (("east (gal)", *lone(EAST) * 100, *["x"] * 21_000), "too many lines"),
        (("lat,lon,pga_g", *CELLS), "table of places"),
        (("station,a,b,c", *(f"S{n},{row}" for n, row in enumerate(CELLS))), "not an accelerogram"),
        (("time,comp,acc", *(f"{n // 3 / 100},{'ENZ'[n % 3]},{x}" for n, x in enumerate(EAST))), "component"),
    ],
)
def test_what_is_no_record_is_refused(read, lines, cause):
    assert cause in read(*lines, units="gal", dt_s=0.01).message


@pytest.mark.parametrize(
    "top", [("acc (10^-3 g)",), ("acc x 1000 (g)",), ("units: g x 10^-3",), ("Acceleration in g / 1000",)]
)
def test_a_scaled_unit_is_asked_about(read, top):
    assert read(*top, *lone(EAST), dt_s=0.01).needs == ("units",)
    assert_samples(read(*top, *lone(EAST), dt_s=0.01, units="mg"), EAST * 0.980665)


@pytest.mark.parametrize(
    "names",
    [
        ("A_EW.txt", "A_NS.txt", "A_UD.txt"),
        ("A.e", "A.n", "A.z"),
        ("A_HNE_acc.txt", "A_HNN_acc.txt", "A_HNZ_acc.txt"),
    ],
)
def test_sister_files_are_one_record(tmp_path, names):
    for name, values in zip(names, VALUES, strict=True):
        (tmp_path / name).write_text("\n".join([*lone(values), ""]))
        (tmp_path / name.replace("A", "B")).write_text("\n".join([*lone(-values), ""]))
    records, _ = read_records([tmp_path], ImportOptions(units="gal", dt_s=0.01))
    assert [record.station[0] for record in records] == ["A", "B"]
    assert_samples(records[0])
    assert "file or sheet names" in records[0].warnings[0]


def test_a_name_alone_gives_no_direction(tmp_path):
    (tmp_path / "A_NS_full.txt").write_text("\n".join([*lone(EAST), ""]))
    (record,), _ = read_records([tmp_path], ImportOptions(units="gal", dt_s=0.01))
    (channel,) = record.channels
    assert (record.station, channel.label, channel.azimuth_deg) == ("A_NS_full", "column 1", None)


def test_each_channel_may_have_its_own_time_column_if_they_agree(read):
    def lines(step):
        rows = (f"{n / 100},{east},{n * step:.2f},{north}" for n, (east, north, _) in enumerate(VALUES.T))
        return "time,east (gal),time,north (gal)", *rows

    assert_samples(read(*lines(0.01)), VALUES[:2])
    assert "time columns differ" in read(*lines(0.02)).message


def test_answers_may_name_the_columns_of_words_or_not(read, tmp_path):
    lines = [f"{row},ok" for row in TIMED]
    for roles in (("time", "east", "north", "up", "skip"), ("time", "east", "north", "up")):
        assert_samples(read(*lines, units="gal", columns=roles))
    assert preview(str(tmp_path / "table.txt")).layout.roles == ("time", None, None, None)


def test_a_long_table_is_listed_as_it_is_loaded(tmp_path):
    rows = (f"{n / 100:.2f},{CELLS[n % 300]}" for n in range(6000))
    notes = ("# station: A", "# latitude: 24", "# longitude: 121", "# start: 2020-01-22 23:59:58")
    (tmp_path / "long.csv").write_text("\n".join([*notes, f"time,{SIGNALS}", *rows, ""]))
    (listing,) = scan([tmp_path])
    assert (listing.station, listing.latitude_deg, listing.start_utc) == ("A", 24, START)
    assert_samples(load(listing.source), np.tile(VALUES, 20))


def test_a_heading_with_a_minus_sign_is_asked_about(tmp_path):
    rows = "".join(f"{n / 100:.2f},{n % 7 - 3},{n % 5 - 2}\n" for n in range(500))
    (tmp_path / "a.csv").write_text("time (s),N (gal),-Z (gal)\n" + rows)
    records, (failure,) = read_records([tmp_path / "a.csv"])
    assert (records, failure.needs) == ([], ("columns",))
