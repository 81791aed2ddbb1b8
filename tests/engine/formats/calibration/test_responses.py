"""Sensitivities from every kind of response file, and responses that contradict themselves."""

import io
import math

import numpy as np
import pytest

from engine.formats import Source, load, scan
from tests.engine.formats.made_files import (
    ANGLES,
    COUNTS,
    EAST,
    MOTION,
    holds_the_motion,
    only_failure,
    only_record,
    sac,
    station_xml,
    waveforms,
    write,
)

TEXT = "#Network | Station | Location | Channel\n" + "".join(
    f"XX|SYN|--|{code}|10|20|0|0|{azimuth}|{dip}|a|b|4.0E5|1|m/s**2|50|2010-01-01|\n"
    for code, (azimuth, dip) in ANGLES.items()
)
ACCELEROMETER = "ZEROS 2\nPOLES 1\n-1000 0\nCONSTANT 4e8\n"
W = 2 * math.pi


@pytest.mark.parametrize(
    "response",
    [
        station_xml(),
        station_xml(location="--"),
        station_xml(overall=None, gains=(0.5, 8e5)),
        station_xml(gains=(0.5, 8e5, 8e5)),
        station_xml(unit="M/(SEC**2)"),
        station_xml(unit="nm/s/s", overall=4e-4),
        station_xml(unit="M", overall=4e5 * W**2, gains=(4e5 * W**2,), zeros=2),
        station_xml(unit="M/S", overall=4e5 * W, gains=(4e5 * W,), zeros=1),
        station_xml().replace("xmlns=", "xmlns:f=").replace("<", "<f:").replace("<f:/", "</f:"),
        TEXT,
    ],
    ids=["overall", "dashes", "stages", "stage twice", "brackets", "nm", "m", "m/s", "prefixed", "text"],
)
def test_each_way_of_stating_a_sensitivity_gives_the_motion(tmp_path, response):
    record = only_record(tmp_path, {"a": waveforms(), "b": response})
    assert holds_the_motion(record)
    assert (record.warnings, record.latitude_deg) == ((), 10)


def test_a_resp_file_calibrates_as_obspy_does(tmp_path):
    from obspy import read_inventory
    from obspy.core.util import get_example_file

    with open(get_example_file("RESP.JM.NMIA0.00.HHN"), "rb") as stream:  # noqa: PTH123
        text = stream.read()
    text = (
        text.replace(b"NMIA0", b"SYN")
        .replace(b" JM", b" XX")
        .replace(b"HHN", b"HNN")
        .replace(b"M/S ", b"M/S**2 ")
    )
    peer = read_inventory(io.BytesIO(text), format="RESP")[0][0][0].response.instrument_sensitivity.value
    record = only_record(tmp_path, {"a": waveforms({"HNN": COUNTS["HNN"]}, location="00"), "b": text})
    assert np.allclose(record.channels[0].acceleration_cm_s2, 100 * COUNTS["HNN"] / peer)
    assert (record.latitude_deg, record.channels[0].azimuth_deg) == (None, 0)


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({"b": station_xml(gains=(0.5, 8e6))}, "its stages give 4e+06"),
        ({"b": station_xml(gains=(-0.5, 8e5))}, "its stages give -400000"),
        (
            {"SAC_PZs_XX_SYN_HNE": "* SENSITIVITY: 4e5 (M/S**2)\n" + ACCELEROMETER.replace("4e8", "4e9")},
            "its poles and constant give",
        ),
    ],
)
def test_a_response_that_contradicts_itself_is_doubted(tmp_path, files, words):
    record = only_record(tmp_path, {"a": waveforms({"HNE": COUNTS["HNE"]})} | files)
    assert any(words in doubt for doubt in record.doubts)
    assert np.allclose(record.channels[0].acceleration_cm_s2, EAST, atol=0.002)


@pytest.mark.parametrize(
    ("code", "poles", "words"),
    [
        ("HHE", ACCELEROMETER, "velocity sensor"),
        ("HLE", "ZEROS 2\nPOLES 2\n-20 20\n-20 -20\nCONSTANT 4e8\n", "velocity sensor"),
        ("HNE", "ZEROS 2\nPOLES 2\n-.03 .03\n-.03 -.03\nCONSTANT 4e8\n", "correct the response"),
    ],
)
def test_poles_of_a_seismometer_are_not_taken_for_an_accelerometer(tmp_path, code, poles, words):
    files = {"a": waveforms({code: COUNTS["HNE"]}), f"SAC_PZs_XX_SYN_{code}": poles}
    assert words in only_failure(tmp_path, files)


def test_poles_alone_calibrate_an_accelerometer(tmp_path):
    record = only_record(tmp_path, {"a": sac("HNE", COUNTS["HNE"]), "SAC_PZs_XX_SYN_HNE": ACCELEROMETER})
    assert np.allclose(record.channels[0].acceleration_cm_s2, EAST, atol=0.01)


@pytest.mark.parametrize(
    ("response", "words"),
    [
        (station_xml().replace("2010", "2021"), "b has it for other dates only"),
        (station_xml(location="10"), "b has XX.SYN.10.HN"),
        (station_xml()[:-40], "b cannot be used: it is a damaged or incomplete StationXML"),
    ],
    ids=["dates", "location", "cut"],
)
def test_a_response_that_nearly_fits_is_named(tmp_path, response, words):
    assert words in only_failure(tmp_path, {"a": waveforms(), "b": response})


def test_the_users_unit_wins_only_for_samples_that_cannot_be_counts(tmp_path):
    for name, values in (("scaled", MOTION), ("counts", COUNTS.values())):
        channels = {code: row.astype(np.float32) for code, row in zip(ANGLES, values, strict=True)}
        files = {"a": waveforms(channels), "b": station_xml()}
        assert holds_the_motion(only_record(tmp_path / name, files, units="gal"))


def test_a_seismometer_in_the_file_is_a_remark_and_a_lost_component_a_doubt(tmp_path):
    two = {code: ANGLES[code] for code in ("HNE", "HNN")}
    record = only_record(tmp_path, {"a": waveforms(COUNTS | {"EHZ": COUNTS["HNZ"]}), "b": station_xml(two)})
    assert [warning[:11] for warning in (*record.doubts, *record.remarks)] == ["XX.SYN..HNZ", "XX.SYN..EHZ"]


def test_a_station_loads_alone_when_its_neighbours_response_is_elsewhere(tmp_path):
    doubled = {code: 2 * values for code, values in COUNTS.items()}
    files = {
        "data/a": waveforms(doubled, station="AAA") + waveforms(),
        "xml/a": station_xml(station="AAA"),
        "xml/b": station_xml(),
    }
    _, second = scan([write(tmp_path, files)])
    assert holds_the_motion(load(second.source))


@pytest.mark.parametrize("key", ["0,1,2", ""])
def test_a_version_1_source_skips_channels_that_version_1_could_not_calibrate(tmp_path, key):
    doubled = {code: 2 * values for code, values in COUNTS.items()}
    files = {
        "a": waveforms(doubled, station="AAA") + waveforms(),
        "b": station_xml(),
        "c": station_xml(station="AAA", overall=None, gains=(4e5,)),
    }
    write(tmp_path, files)
    assert holds_the_motion(load(Source(files=(str(tmp_path / "a"), str(tmp_path / "b")), key=key)))
