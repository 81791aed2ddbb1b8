import csv
from dataclasses import replace

import numpy as np
import pytest

from engine import new_study, save_study
from engine.design.fling_pulse import FlingPulse
from engine.study.named_values import encoded
from engine.study.workspaces.design_inputs import MOTIONS, MotionChoice, Motions
from tests.design_samples import write_target
from tests.samples import write_stations

FLING = ("--fling-cm", 80, "--fling-azimuth", 180, "--fling-start", 14, "--fling-duration", 4)


def test_the_scale_multiplies_the_shaking_and_leaves_the_records_own_fling(flingstep, quake):
    (once,), (twice,) = (flingstep("design", quake / "ST2.csv", "--scale", s)[1]["records"] for s in (1, 2))
    assert twice["offset_cm"] == flingstep("process", quake / "ST2.csv")[1]["records"][0]["offset_cm"]
    assert twice["shaking_pga_cm_s2"] == {key: 2 * peak for key, peak in once["shaking_pga_cm_s2"].items()}


def test_a_given_fling_is_exported_and_read_back(flingstep, quake, tmp_path):
    status, found = flingstep("design", quake / "ST2.csv", *FLING, "--out", tmp_path, "--formats", "csv,at2")
    assert status == 0 and found["records"][0]["offset_cm"] == {"east": 0, "north": -80, "up": 0}
    status, back = flingstep("process", tmp_path / "ST2")
    assert status == 0 and len(back["records"]) == 2
    for record in back["records"]:
        assert list(record["offset_cm"].values()) == pytest.approx([0, -80, 0], abs=2)


def test_a_study_brings_its_own_choices(flingstep, quake, tmp_path):
    study = new_study([quake / "ST1.csv"])
    pulse = FlingPulse(size_cm=50, azimuth_deg=90, start_s=14, duration_s=3)
    choice = MotionChoice(entry_id=study.entries[0].id, scale=1.7, kind="set", pulse=pulse)
    save_study(replace(study, inputs={MOTIONS: encoded(Motions, (choice,))}), tmp_path / "a.flingstep")
    (record,) = flingstep("design", tmp_path / "a.flingstep")[1]["records"]
    assert (record["scale"], record["offset_cm"]["east"]) == (1.7, 50)


def test_a_suite_is_turned_to_the_fault_with_its_flings_whole(flingstep, quake, tmp_path):
    suite = ("--target", write_target(tmp_path / "t.csv"), "--period-range", "0.5,3", "--share", 0.9)
    out = tmp_path / "out"
    status, found = flingstep("design", quake, *suite, "--out", out)
    assert status == 1 and "strike" in found["errors"][0]["message"] and not out.exists()
    status, found = flingstep("design", quake, *suite, "--out", out, "--strike", 330)
    assert status == 0 and found["suite"]["least_ratio"] == pytest.approx(0.9, abs=0.002)
    rows = list(csv.DictReader((out / "suite.csv").read_text("utf-8-sig").splitlines()))
    assert [float(row["fling_normal_cm"]) for row in rows] == pytest.approx([100, 200, 300], abs=5)
    table = np.loadtxt(out / "ST3/ST3_design.csv", delimiter=",", skiprows=2)
    assert table[-1, -3:] == pytest.approx([300, 0, 40], abs=5)


def test_one_bad_file_does_not_stop_the_rest(flingstep, quake):
    (quake / "bad.AT2").write_bytes(b"\0\1\2")
    status, found = flingstep("design", quake / "bad.AT2", quake / "ST1.csv")
    assert (status, len(found["records"]), len(found["errors"])) == (1, 1, 1)


def test_a_second_run_does_not_read_the_first_ones_exports(flingstep, tmp_path):
    flags = (write_stations(tmp_path, 1), "--out", tmp_path / "out", "--formats", "csv,opensees")
    assert flingstep("design", *flags) == flingstep("design", *flags)


def test_a_scenario_gives_supports(flingstep, tmp_path):
    status, found = flingstep("design", "circular", "--simulation", "--out", tmp_path, "--formats", "abaqus")
    assert status == 0 and found["records"][0]["offset_cm"]["east"] > 0
    assert (tmp_path / "circular/abaqus/amplitudes.inp").exists()


@pytest.mark.parametrize(
    "flags",
    [
        FLING[:4],
        ("--scale", "nan"),
        ("--scale", -1),
        ("--no-fling", *FLING),
        ("--formats", "csv"),
        ("--out", "o", "--formats", "dxf"),
        ("--out", "o", "--support", "A"),
        ("--out", "o", "--support", "A=1", "--formats", "csv"),
        ("--share", 0.9),
        ("--target", "t.csv"),
        ("--target", "t.csv", "--period-range", "3,1"),
        ("--simulation", "--scale", 2),
    ],
)
def test_wrong_usage(flingstep, flags):
    with pytest.raises(SystemExit, match="2"):
        flingstep("design", "any.csv", *flags)
