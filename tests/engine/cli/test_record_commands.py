import math
import subprocess
import sys

import pytest

from engine import cli
from tests.samples import COMMAND, ROOT


def test_info(flingstep, quake):
    status, found = flingstep("info", quake / "ST1.csv")
    (record,) = found["records"]
    assert (status, found["errors"], record["station"], record["warnings"]) == (0, [], "ST1", [])
    described = [
        (each["vertical"], each["azimuth_deg"], each["dt_s"], each["npts"]) for each in record["channels"]
    ]
    assert described == [(False, 90, 0.02, 3000), (False, 0, 0.02, 3000), (True, None, 0.02, 3000)]


@pytest.mark.parametrize("model", ["tanh", "wavelet"])
def test_process_has_the_promised_keys_and_outlives_a_bad_file(flingstep, quake, model):
    (quake / "bad.txt").write_text("no numbers here")
    status, found = flingstep("process", quake / "bad.txt", quake / "ST2.csv", "--fling", model)
    (record,), (error,) = found["records"], found["errors"]
    assert (status, error["path"]) == (1, str(quake / "bad.txt"))
    assert record["offset_cm"] == pytest.approx({"east": 173.2, "north": 100, "up": 40}, abs=4)
    assert all(
        low < record["offset_cm"][name] < high for name, (low, high) in record["offset_range_cm"].items()
    )
    assert (record["fling"]["amplitude_cm"], record["fling"]["azimuth_deg"]) == pytest.approx(
        (200, 60), abs=4
    )
    assert {"pgv_cm_s", "pgv_azimuth_deg"} <= set(record["dynamic"])
    assert set(record["pulse"]) == {"is_pulse", "period_s", "azimuth_deg"}
    assert [record["quality"][key] for key in ("status", "reasons", "finding")] == ["good", [], "fling"]


@pytest.mark.parametrize(
    ("heading", "flags", "words"),
    [("", ["--fling", "none"], "not removed"), ("# filtered: yes\n", [], "unresolved")],
)
def test_the_table_says_no_fling_only_where_one_was_sought(capsys, quake, heading, flags, words):
    path = quake / "ST1.csv"
    path.write_text(heading + path.read_text("utf-8"), "utf-8")
    cli.run(["process", str(path), *flags])
    printed = capsys.readouterr().out
    assert words in printed and "no fling" not in printed


def test_a_missing_answer_names_its_flag(flingstep, tmp_path):
    (tmp_path / "bare.txt").write_text("1\n-2\n3\n0\n" * 20)
    status, found = flingstep("info", tmp_path / "bare.txt")
    assert status == 1
    assert "--units" in found["errors"][0]["message"] and "--dt" in found["errors"][0]["message"]


def test_a_lone_channel_of_unknown_azimuth_has_a_spectrum(flingstep, tmp_path):
    (tmp_path / "bare.txt").write_text("".join(f"{math.sin(n / 20):.6f}\n" for n in range(2000)))
    flags = ("--units", "m/s2", "--dt", 0.01, "--periods", 0.02, "--motion", "raw")
    (record,) = flingstep("spectra", tmp_path / "bare.txt", *flags)[1]["records"]
    assert record["psa_h1_cm_s2"] == pytest.approx([100], rel=0.05)
    assert record["psa_north_cm_s2"] == record["psa_h2_cm_s2"] == record["rotd50_cm_s2"] == [None]


def test_spectra_with_and_without_the_fling(flingstep, quake):
    raw, corrected, dynamic = (
        flingstep("spectra", quake / "ST3.csv", "--periods", "0.1,20", "--motion", motion)[1]["records"][0]
        for motion in ("raw", "corrected", "dynamic")
    )
    assert raw["period_s"] == [0.1, 20]
    assert raw["psa_east_cm_s2"][0] == pytest.approx(corrected["psa_east_cm_s2"][0], rel=0.01)
    assert corrected["rotd100_cm_s2"][1] > 5 * dynamic["rotd100_cm_s2"][1]


@pytest.mark.parametrize(
    "arguments",
    [
        ["process"],
        ["process", "a", "--baseline", "magic"],
        ["process", "a", "--formats", "csv"],
        ["spectra", "a", "--damping", "5"],
        ["info", "a", "--units", "furlongs"],
        ["simulate", "circular", "--z", "-5"],
    ],
)
def test_wrong_usage_exits_with_2(arguments):
    with pytest.raises(SystemExit, match="2"):
        cli.run(arguments)


def test_commands_never_import_qt(quake):
    trace = subprocess.run(
        [sys.executable, "-X", "importtime", *COMMAND[1:], "process", quake],
        capture_output=True,
        text=True,
        cwd=ROOT,
    )
    assert (trace.returncode, "ST3" in trace.stdout, "engine.processing.pipeline" in trace.stderr) == (
        0,
        True,
        True,
    )
    assert "PySide6" not in trace.stderr


def test_simulate_circular_and_point(flingstep, shared_data):
    wanted = {"static_m": 0.4344852, "peak_displacement_m": 0.442135, "peak_velocity_m_s": 0.926896}
    assert flingstep("simulate", "circular", "--z", 100) == (0, pytest.approx(wanted, rel=1e-4))
    source = ["--depth=8", "--strike=233", "--dip=75", "--rake", "-160", "--moment=1e17"]
    source += ["--distance=5", "--azimuth=30"]
    point = ["simulate", "point", "--model", shared_data / "simulation" / "table2_model.csv", *source]
    static, moving = flingstep(*point, "--static")[1], flingstep(*point)[1]
    assert set(static) == {"east_m", "north_m", "up_m"}
    assert moving["seismogram"]["up_m"][-1] == pytest.approx(static["up_m"], rel=0.05)


def test_simulated_records_process_to_their_offsets_and_are_not_overwritten(flingstep, tmp_path):
    status, found = flingstep("simulate", "fault", "thrust", "--out", tmp_path)
    processed = {each["station"]: each for each in flingstep("process", tmp_path)[1]["records"]}
    for site in found["sites"]:
        assert processed[site["station"]]["offset_cm"] == pytest.approx(site["offset_cm"], abs=3)
        assert processed[site["station"]]["synthetic"]
    again, refusal = flingstep("simulate", "fault", "thrust", "--out", tmp_path)
    assert (status, again, "--force" in refusal["errors"][0]["message"]) == (0, 1, True)


def test_a_station_table_places_records_and_says_which_it_lacks(flingstep, shared_data, tmp_path):
    (tmp_path / "stations.csv").write_text("station,lat,lon\nTCU052,24.198,120.739\n")
    paths = [shared_data / "records" / "chichi1999" / f"{name}.txt" for name in ("TCU052", "TCU068")]
    placed, lacking = flingstep("process", *paths, "--stations", tmp_path / "stations.csv")[1]["records"]
    assert (placed["latitude_deg"], lacking["latitude_deg"]) == (24.198, None)
    assert "it is not in stations.csv" in " ".join(lacking["warnings"])
