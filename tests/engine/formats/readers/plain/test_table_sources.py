"""Workbooks, MATLAB files and NIED's CSV. Every file here is synthetic."""

from datetime import UTC, datetime, timedelta

import h5py
import numpy as np
import openpyxl
import pytest
from scipy.io import savemat

from engine import ImportOptions, read_records
from engine.formats import load, scan
from engine.formats.preview import preview

VALUES = np.round(np.random.default_rng(2).normal(0, 50, (3, 100)), 3)
TIMES = np.arange(100) / 100
HEADINGS = ["time (s)", "east (gal)", "north (gal)", "up (gal)"]
ROWS = np.vstack([TIMES, VALUES]).T.tolist()


def workbook(path, **sheets):
    book = openpyxl.Workbook(write_only=True)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def samples(record):
    assert record.channels[0].dt_s == pytest.approx(0.01)
    return np.array([each.acceleration_cm_s2 for each in record.channels])


def test_a_sheet_with_notes_a_margin_and_totals(tmp_path):
    rows = [
        ["Station", "Dam"],
        ["Latitude", 24.125],
        ["Longitude", 120.5],
        [],
        HEADINGS,
        *ROWS,
        ["Total", 1, 2, 3],
    ]
    path = workbook(tmp_path / "a.xlsx", About=[["A survey"]], Data=[[None, *row] for row in rows])
    (record,), failures = read_records([tmp_path])
    np.testing.assert_array_equal(samples(record), VALUES)
    assert (record.station, record.latitude_deg, record.warnings, failures) == ("Dam", 24.125, (), [])
    assert preview(str(path)).layout.roles == ("time", "east", "north", "up")


def test_dates_and_error_cells_in_a_sheet(tmp_path):
    start = datetime(2020, 1, 2, 3, 4, 5)
    rows = [[start + timedelta(seconds=time), *values] for time, *values in ROWS]
    rows[40][1] = "#DIV/0!"
    (record,), _ = read_records([workbook(tmp_path / "a.xlsx", Data=[["time", *HEADINGS[1:]], *rows])])
    np.testing.assert_array_equal(samples(record)[1:], VALUES[1:])
    assert record.start_utc == start.replace(tzinfo=UTC)
    assert "#DIV/0!" in record.warnings[0]


def test_sheets_are_records_or_their_components(tmp_path):
    lone = {
        name: [["time (s)", "acc (gal)"], *zip(TIMES, values, strict=True)]
        for name, values in zip(("EW", "NS", "UD"), VALUES, strict=True)
    }
    spectrum = [["period", "psa"], [0.1, 2], [0.2, 3]]
    workbook(tmp_path / "a.xlsx", **lone, B=[HEADINGS, *ROWS], Spectrum=spectrum)
    records = [load(listing.source) for listing in scan([tmp_path])]
    assert [record.station for record in records] == ["a", "a B"]
    np.testing.assert_array_equal([samples(record) for record in records], [VALUES, VALUES])
    assert "sheet Spectrum was left out" in " ".join(records[0].warnings)


def test_a_stray_far_cell_is_refused_before_it_fills_the_memory(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1000000"] = 1, 2
    book.save(tmp_path / "a.xlsx")
    assert "stray cells" in read_records([tmp_path / "a.xlsx"])[1][0].message


@pytest.mark.parametrize(
    ("variables", "answers", "version"),
    [
        ({"acc": np.array(ROWS)}, {"units": "gal", "columns": ("east", "north", "up")}, "5"),
        ({"e": np.array(ROWS).T}, {"units": "gal", "columns": ("time", "east", "north", "up")}, "4"),
        ({"rec": {"dt": 0.01, "units": "gal", "EW": VALUES[0], "NS": VALUES[1], "UD": VALUES[2]}}, {}, "5"),
        (
            {"t": TIMES, "acc_e": VALUES[0], "acc_n": VALUES[1], "acc_z": VALUES[2], "vel_e": TIMES**2},
            {"units": "gal"},
            "5",
        ),
    ],
)
def test_matlab_variables(tmp_path, variables, answers, version):
    savemat(tmp_path / "a.mat", variables, format=version)
    (record,), _ = read_records([tmp_path / "a.mat"], ImportOptions(**answers))
    np.testing.assert_array_equal(samples(record), VALUES)
    assert [each.azimuth_deg for each in record.channels] == [90, 0, None]


def test_a_matrix_called_e_is_not_east(tmp_path):
    savemat(tmp_path / "a.mat", {"e": np.array(ROWS).T[:2]})
    (record,), _ = read_records([tmp_path / "a.mat"], ImportOptions(units="gal"))
    assert record.channels[0].azimuth_deg is None


def test_a_wrong_tag_in_a_matlab_file_is_an_error_and_no_crash(tmp_path):
    savemat(tmp_path / "a.mat", {"a": VALUES})
    data = bytearray((tmp_path / "a.mat").read_bytes())
    data[data.index(VALUES.T.tobytes()) - 8] = 99
    (tmp_path / "a.mat").write_bytes(data)
    assert "damaged" in read_records([tmp_path / "a.mat"])[1][0].message


def test_matlab_version_7_3(tmp_path):
    with h5py.File(tmp_path / "a.mat", "w", userblock_size=512) as file:
        file["east"], file["fs"], file["units"] = VALUES[:1], [[100.0]], np.uint16([[ord(c)] for c in "gal"])
        file["units"].attrs["MATLAB_class"] = np.bytes_("char")
    with (tmp_path / "a.mat").open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")
    (record,), _ = read_records([tmp_path / "a.mat"])
    np.testing.assert_array_equal(samples(record), VALUES[:1])


def test_kik_net_csv_holds_two_sensors_in_japanese_time(tmp_path):
    head = (
        "#K-NET CSV\n#Station\n#Code,Latitude,Longitude,Height1(m),Height2(m)\n#SYNH01,36.5,140.5,60,260\n"
        "#Time,RelativeTime(s),1(gal),2(gal),3(gal),4(gal),5(gal),6(gal)\n"
    )
    rows = (f"2020/01/02 12:00:0{t:.2f},{t},{n},{e},{u},{2 * n},{2 * e},{2 * u}\n" for t, e, n, u in ROWS)
    (tmp_path / "a.csv").write_text(head + "".join(rows))
    (borehole, surface), _ = read_records([tmp_path / "a.csv"])
    assert (borehole.sensor, surface.sensor, surface.station) == ("borehole", "surface", "SYNH01")
    assert (surface.start_utc, surface.latitude_deg) == (datetime(2020, 1, 2, 3, tzinfo=UTC), 36.5)
    assert [each.azimuth_deg for each in surface.channels] == [0, 90, None]
    np.testing.assert_array_equal(samples(surface), 2 * VALUES[[1, 0, 2]])
