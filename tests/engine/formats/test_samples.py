"""The real agency files, whole and damaged."""

import shutil
from collections import defaultdict
from datetime import datetime

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine import FlingstepError, ImportOptions, process, read_records
from engine.formats import load, scan
from tests.known_offsets import rows_of
from tests.samples import DATA

ANSWERS = {
    "plain/1col_TCU068_E_g": ImportOptions(units="g", dt_s=0.005, columns=("east",)),
    "plain/2col_elcentro_g": ImportOptions(units="g", columns=("time", "north")),
    "plain/4col_SCT_g": ImportOptions(units="g", columns=("time", "h1", "h2", "h1")),
    "plain/4col_TCU052_gal": ImportOptions(units="gal", columns=("time", "up", "north", "east")),
    "sac/CJ.T001230": ImportOptions(units="g"),
    "sac/UW.ALCT": ImportOptions(units="m/s2"),
}
FILM = ("csmip/v1_film_LA116TH", "usc/v1_lw_s0")
PADDED_S = {"geonet/v2a_WTMC": 5.0}
"""The table gives the start of the raw record; this file has samples put in front of that."""
# Without the data there is one placeholder, whose fixture skips or fails.
ROWS = rows_of(DATA / "formats" / "expected.csv") if DATA.is_dir() else [defaultdict(str)]
CASES = sorted({row["case"] for row in ROWS})


def matches(channel, row):
    film = row["case"] in FILM
    direction = (
        "UP" if channel.vertical else "unknown" if channel.azimuth_deg is None else channel.azimuth_deg % 360
    )
    wanted = (
        row["azimuth_deg"] if row["azimuth_deg"] in ("UP", "unknown") else float(row["azimuth_deg"]) % 360
    )
    sampled = film or (channel.npts, channel.dt_s) == (
        int(row["npts"]),
        pytest.approx(float(row["dt_s"]), rel=1e-4),
    )
    peak = pytest.approx(float(row["peak_demeaned_cms2"]), rel=0.015 if film else 0.001)
    return direction == wanted and sampled and channel.peak_cm_s2 == peak


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['case']}:{row['component']}")
def test_every_expected_row(shared_data, row):
    records, _ = read_records(
        [shared_data / "formats" / row["case"]], ANSWERS.get(row["case"], ImportOptions())
    )
    name = row["file"].partition("!")[0]
    own = [
        channel
        for record in records
        if any(name in file for file in record.files)
        for channel in record.channels
    ]
    found = [channel for channel in own if matches(channel, row)]
    assert found, [(c.label, c.azimuth_deg, c.dt_s, c.npts, c.peak_cm_s2) for c in own]
    if row["start_utc"] and found[0].start_utc:
        late = found[0].start_utc - datetime.fromisoformat(row["start_utc"])
        assert abs(late.total_seconds() + PADDED_S.get(row["case"], 0)) < 1


@pytest.mark.parametrize("case", CASES)
def test_a_listed_record_loads_alike_under_any_extension(shared_data, tmp_path, case):
    folder, options = shared_data / "formats" / case, ANSWERS.get(case, ImportOptions())
    for number, path in enumerate(sorted(folder.iterdir())):
        shutil.copy(path, tmp_path / f"{number}.bin")
    loaded = [load(item.source) for item in scan([tmp_path], options) if hasattr(item, "source")]
    peaks = [
        sorted(c.peak_cm_s2 for record in each for c in record.channels)
        for each in (loaded, read_records([folder], options)[0])
    ]
    assert peaks[0] == peaks[1]
    assert all(np.isfinite(process(record).offset_cm).all() for record in loaded)


@pytest.mark.parametrize(
    ("file", "words"),
    [
        ("peer_at2/old_IELC180/IELC180.DT2", "holds displacement"),
        ("esm/IT.ARL/IT.ARL..HGE.D.20140120.071240.C.VEL.ASC", "holds velocity"),
        ("esm/IT.ARL/IT.ARL..HGE.D.20140120.071240.C.SA.ASC", "holds a spectrum"),
        ("csmip/v2_CE89146/CE89146.V3", "holds spectra"),
        ("asdf/usp0009d4z/workspace.h5", "velocity sensor"),
        ("sac/UW.ALCT/ALCTENE.UW..sac", "does not say its unit"),
    ],
)
def test_what_is_no_accelerogram_is_named(shared_data, file, words):
    records, (failure,) = read_records([shared_data / "formats" / file])
    assert not records
    assert words in failure.message and file.rpartition("/")[2] in failure.message


@pytest.mark.parametrize(
    ("case", "filtered"),
    [
        *(
            (case, True)
            for case in ("peer_at2/ngawest2_GIL", "geonet/v2a_WTMC", "smc/corrected_0111", "cosmos/v2_AKBMR")
        ),
        *(
            (case, False)
            for case in ("geonet/v1a_WTMC", "smc/uncorrected_2825", "knet/AOM005", "mseed/CI.CLC")
        ),
    ],
)
def test_filtered_files_warn(shared_data, case, filtered):
    (record,), _ = read_records([shared_data / "formats" / case])
    assert (
        record.filtered
        == any("permanent displacement is gone" in each for each in record.warnings)
        == filtered
    )


def test_borehole_and_surface_stay_apart(shared_data):
    records, _ = read_records([shared_data / "formats" / "kiknet"])
    assert [(record.sensor, len(record.channels)) for record in records] == [("borehole", 3), ("surface", 3)]


@pytest.mark.parametrize("case", CASES)
@settings(max_examples=6)
@given(seed=st.integers(0, 10**6))
def test_damage_never_gives_a_traceback(shared_data, tmp_path_factory, case, seed):
    random, folder = np.random.default_rng(seed), tmp_path_factory.mktemp("damaged")
    paths = sorted((shared_data / "formats" / case).iterdir())
    victim = paths[random.integers(len(paths))]
    data = bytearray(victim.read_bytes())
    reach = len(data) if random.integers(2) else min(len(data), 3000)
    if seed % 3 == 0:
        del data[random.integers(reach) :]
    elif seed % 3 == 1:
        start = random.integers(reach)
        del data[start : start + random.integers(1, 300)]
    else:
        for place in random.integers(reach, size=8):
            data[place] = random.integers(256)
    for path in paths:
        if path == victim or path.suffix == ".xml":
            (folder / path.name).write_bytes(data if path == victim else path.read_bytes())
    records, failures = read_records([folder / victim.name], ANSWERS.get(case, ImportOptions()))
    assert records or failures
    assert all(victim.name in failure.message for failure in failures)
    for record in records[:1]:
        try:
            assert np.isfinite(process(record).offset_cm).all()
        except FlingstepError as error:
            assert str(error)
    shutil.rmtree(folder)


@pytest.mark.parametrize(
    "case", ["cwa/chichi_TCU049", "knet/AKT013", "peer_at2/nga1_NIS090", "csmnc/51BXD", "smc/building_0165"]
)
def test_a_file_cut_short_is_reported(shared_data, tmp_path, case):
    data = next((shared_data / "formats" / case).iterdir()).read_bytes()
    (tmp_path / "cut").write_bytes(data[: len(data) * 2 // 3])
    records, failures = read_records([tmp_path / "cut"])
    assert failures or any("header says" in warning for warning in records[0].warnings)
