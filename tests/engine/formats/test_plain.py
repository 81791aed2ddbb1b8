"""Plain tables as people save them."""

import numpy as np
import pytest

from engine import ImportOptions, read_records
from engine.formats import Overrides, Source, load
from engine.formats.preview import preview
from engine.motion.alignment import align

VALUES = np.round(np.random.default_rng(0).normal(0, 50, (3, 200)), 4)
HEADING = "time (s),east (cm/s2),north (cm/s2),up (cm/s2)"
ROWS = [",".join(f"{value:.4f}" for value in (0.01 * n, *row)) for n, row in enumerate(VALUES.T)]
CLEAN = "\n".join([HEADING, *ROWS, ""])
BARE = "\n".join(row.partition(",")[2].replace(",", " ") for row in ROWS)
SAVED = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "code page": ("Estación Ñuñoa\n" + CLEAN.replace("s2", "s²")).encode("cp1252"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ",").encode(),
    "tabs and CRLF": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode(),
    "titles and blank rows": ("My record,,,\n\n" + CLEAN.replace("\n", "\n\n", 5) + ",,,\n").encode(),
    "capitals": CLEAN.upper().encode(),
    "Fortran": "\n".join(
        [HEADING, *(",".join(f"{float(x):.8E}".replace("E", "D") for x in row.split(",")) for row in ROWS)]
    ).encode(),
    "quoted": "\n".join('"' + row.replace(",", '","') + '"' for row in [HEADING, *ROWS]).encode(),
}


def read(tmp_path, data, **answers):
    (tmp_path / "table.txt").write_bytes(data if isinstance(data, bytes) else data.encode())
    return read_records([tmp_path / "table.txt"], ImportOptions(**answers))


@pytest.mark.parametrize("how", SAVED)
def test_each_way_of_saving_gives_the_clean_result(tmp_path, how):
    (record,), _ = read(tmp_path, SAVED[how])
    np.testing.assert_allclose(align(record).acceleration, VALUES, atol=1e-9)
    assert (align(record).dt_s, record.warnings) == (pytest.approx(0.01), ())


def test_nothing_is_guessed_and_answers_are_used(tmp_path):
    records, (failure,) = read(tmp_path, BARE)
    assert (records, failure.needs) == ([], ("units", "dt_s", "columns"))
    assert preview(failure.path).layout.roles == (None, None, None)
    (record,), _ = read(tmp_path, BARE, units="mm/s2", dt_s=0.02, columns=("down", "south", "az90"))
    np.testing.assert_allclose(align(record).acceleration, VALUES[::-1] * [[0.1], [-0.1], [-0.1]])


def test_what_the_file_says_beats_the_answers(tmp_path):
    (record,), _ = read(tmp_path, CLEAN, units="g", dt_s=1.0, columns=("up", "north", "east"))
    np.testing.assert_allclose(align(record).acceleration, VALUES)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (CLEAN.replace("cm/s2", "g"), "more than any recorded ground"),
        ("\n".join([HEADING, *ROWS[:50], *ROWS[60:]]), "gap"),
        (CLEAN.replace("cm/s2", "cm/s"), "holds velocity"),
        (CLEAN.replace(ROWS[70], "0.70,oops,1,2"), "line 72"),
        (CLEAN.replace(ROWS[0], "#REF!,1.5,2.5,3.5"), "#REF!"),
        ("", "empty"),
    ],
)
def test_faults_are_reported(tmp_path, text, words):
    records, failures = read(tmp_path, text)
    assert words in " ".join(
        [*(each.message for each in failures), *(w for each in records for w in each.warnings)]
    )


def test_corrections_by_hand(tmp_path):
    (record,), _ = read(tmp_path, CLEAN)
    overrides = Overrides(
        station="Dam", latitude_deg=24.0, longitude_deg=120.0, azimuths_deg=(("east", 180.0), ("north", 90.0))
    )
    fixed = load(Source(files=record.files, overrides=overrides))
    assert (fixed.station, fixed.latitude_deg, fixed.longitude_deg) == ("Dam", 24, 120)
    np.testing.assert_allclose(align(fixed).acceleration[:2], [VALUES[1], -VALUES[0]])
