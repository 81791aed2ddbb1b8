import csv

import numpy as np
import pytest

from engine import ImportOptions, process, read_records
from engine.export.delivery import Destination, deliver, write_flatfile
from engine.formats import Overrides, Source
from engine.motion.alignment import align
from engine.motion.traces import Traces
from engine.study.entry import Entry
from tests.samples import write_stations

ENDINGS = {"csv": ".csv", "at2": "_*.AT2", "mseed": ".mseed", "sac": "_*.sac"}


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    ("orientation", "units"), [("east-north", "cm/s2"), ("fling", "g"), ("-33.5", "m/s2")]
)
@pytest.mark.parametrize("kind", ENDINGS)
def test_every_export_reads_back_equal(flingstep, quake, tmp_path, kind, orientation, units):
    flags = ["--formats", kind, "--orientation", orientation, "--out-units", units]
    assert flingstep("process", quake / "ST2.csv", "--out", tmp_path / "out", *flags)[0] == 0
    result = process(read_records([quake / "ST2.csv"])[0][0])
    for motion in ("corrected", "fling", "dynamic"):
        paths = sorted((tmp_path / "out" / "ST2").glob(f"ST2_{motion}{ENDINGS[kind]}"))
        (record,), _ = read_records(paths, ImportOptions(units=units))
        back, wanted = align(record), getattr(result, motion)
        np.testing.assert_allclose(back.acceleration, wanted.acceleration, atol=2e-4)
        ended = Traces.from_acceleration(back.acceleration, back.dt_s).displacement[:, -1]
        np.testing.assert_allclose(ended, wanted.displacement[:, -1], atol=0.001 * 40)


def test_opensees_files_are_bare_numbers(flingstep, quake, tmp_path):
    flingstep("process", quake / "ST1.csv", "--out", tmp_path, "--formats", "opensees", "--out-units", "m/s2")
    wanted = process(read_records([quake / "ST1.csv"])[0][0]).dynamic.acceleration[0]
    np.testing.assert_allclose(
        100 * np.loadtxt(tmp_path / "ST1" / "ST1_dynamic_east_m-s2_dt0.02.txt"), wanted, rtol=1e-8
    )


def test_the_recipe_beside_an_export_reproduces_it(flingstep, quake, tmp_path):
    choices = ["--baseline", "boore", "--azimuth", "55", "--formats", "csv,at2,mseed,sac"]
    flingstep("process", quake / "ST1.csv", "--out", tmp_path / "a", *choices)
    flingstep(
        "process",
        quake / "ST1.csv",
        "--out",
        tmp_path / "b",
        "--recipe",
        tmp_path / "a" / "ST1" / "ST1.flingstep.json",
    )
    assert contents(tmp_path / "a") == contents(tmp_path / "b")


def test_nothing_is_overwritten_without_force(flingstep, quake, tmp_path):
    command = ["process", quake / "ST1.csv", "--out", tmp_path / "out"]
    flingstep(*command)
    before = contents(tmp_path / "out")
    status, found = flingstep(*command, "--baseline", "iwan")
    assert (status, "--force" in found["errors"][0]["message"], contents(tmp_path / "out")) == (
        1,
        True,
        before,
    )
    assert flingstep(*command, "--baseline", "iwan", "--force")[0] == 0
    assert contents(tmp_path / "out").keys() == before.keys() and contents(tmp_path / "out") != before


def test_users_text_stays_text_and_inside_the_folder(quake, tmp_path):
    names = ["../../escape", "=SUM(A1:A2)", "CON", "con"]
    entries = [
        Entry(
            source=Source(files=(str(quake / "ST1.csv"),), overrides=Overrides(station=name)),
            station=name,
            format="x",
            note="@note",
        )
        for name in names
    ]
    destination = Destination(folder=tmp_path / "a" / "b" / "out")
    delivered = deliver(entries, destination)
    write_flatfile(delivered, destination, None)
    assert len({each.folder.name.casefold() for each in delivered}) == 4
    assert all(path.parts[:2] == ("b", "out") for path in contents(tmp_path / "a"))
    with (destination.folder / "flatfile.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert (rows[1]["station"], rows[1]["note"]) == ("'=SUM(A1:A2)", "'@note")
    assert float(rows[0]["fling_amplitude_cm"]) == pytest.approx(100, abs=4)
    assert float(rows[0]["corrected_rotd50_psa_10s_cm_s2"]) > float(rows[0]["dynamic_rotd50_psa_10s_cm_s2"])


def test_a_csv_of_many_pieces_is_whole_and_a_kind_named_twice_is_written_once(flingstep, tmp_path):
    record = write_stations(tmp_path / "in", 1, dt_s=0.005) / "ST1.csv"
    flags = ["--formats", "csv,at2,csv", "--motions", "dynamic,dynamic"]
    assert flingstep("process", record, "--out", tmp_path / "out", *flags)[0] == 0
    folder, wanted = tmp_path / "out" / "ST1", process(read_records([record])[0][0]).dynamic
    assert len(list(folder.iterdir())) == 5
    table = np.loadtxt(folder / "ST1_dynamic.csv", delimiter=",", skiprows=2)
    np.testing.assert_allclose(table[:, -3:].T, wanted.displacement, atol=1e-7)
    (back,), _ = read_records(sorted(folder.glob("*.AT2")))
    np.testing.assert_allclose(align(back).acceleration, wanted.acceleration, atol=2e-4)
