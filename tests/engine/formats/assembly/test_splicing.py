"""Records that run across several files."""

import numpy as np
import pytest

from engine.formats import scan
from tests.engine.formats.finding.test_archives import zipped
from tests.engine.formats.made_files import (
    COUNTS,
    DT_S,
    MOTION,
    holds_the_motion,
    only_record,
    opened,
    rows,
    sac,
    station_xml,
    waveforms,
    write,
)


def piece(first, last, late_s=0.0, station="SYN"):
    channels = {code: values[first:last] for code, values in COUNTS.items()}
    return waveforms(channels, late_s=first * DT_S + late_s, station=station)


def jma(first, last):
    head = "SITE CODE= SYN\n LAT.= 36\n LON.= 140\n SAMPLING RATE= 50Hz\n UNIT  = gal\n"
    lines = rows(MOTION[[1, 0, 2], first:last].T, 3, "{:.3f},").replace(",\n", "\n")
    return f"{head}INITIAL TIME = 2020 01 02 12 04 {first * DT_S:02.0f}\n NS,EW,UD\n{lines}"


@pytest.mark.parametrize(
    "files",
    [
        {"3": piece(0, 500), "1": piece(500, 900), "2": piece(900, 1500)},
        {"1": piece(0, 560), "2": piece(500, 1500)},
        {"1": piece(0, 500), "1 (1)": piece(0, 500), "2": piece(500, 1500), "2 (1)": piece(500, 1500)},
        {"a.zip": zipped({"1": piece(0, 500), "2": piece(500, 1500)})},
        {
            f"{first}{code}": sac(code, values[first : first + 750], b=first * DT_S)
            for code, values in COUNTS.items()
            for first in (0, 750)
        },
        {"1": jma(0, 750), "2": jma(750, 1500)},
    ],
    ids=["out of order", "overlapping", "twice", "zipped", "sac", "jma"],
)
def test_consecutive_files_are_one_record(tmp_path, files):
    record = only_record(tmp_path, files | {"xml": station_xml()})
    assert holds_the_motion(record)
    assert not record.doubts


def test_a_short_gap_is_bridged_and_doubted(tmp_path):
    record = only_record(tmp_path, {"1": piece(0, 1000), "2": piece(1010, 1500), "xml": station_xml()})
    assert np.allclose(record.channels[0].acceleration_cm_s2, MOTION[0], atol=0.1)
    assert "gaps (0.2 s" in record.doubts[0]


def test_a_later_earthquake_is_its_own_record(tmp_path):
    files = {"1": piece(0, 1500), "2": piece(0, 1500, late_s=40), "xml": station_xml()}
    first, second = opened(tmp_path, files)[0]
    assert (second.start_utc - first.start_utc).total_seconds() == 40


def test_a_station_is_listed_without_waiting_for_the_whole_folder(tmp_path):
    files = {f"{name}{first}": piece(first, first + 750, station=name) for name in "AB" for first in (0, 750)}
    write(tmp_path, files | {f"x{name}": station_xml(station=name) for name in "AB"})
    done = []
    listing = next(scan([tmp_path], progress=lambda count, total: done.append(count)))
    assert (listing.station, len(listing.source.files), len(done)) == ("XX.A", 3, 2)
