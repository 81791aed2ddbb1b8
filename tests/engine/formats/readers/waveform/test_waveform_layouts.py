"""MiniSEED 3 and the text layouts of ObsPy."""

import sys
from pathlib import Path

import numpy as np
import pytest

from engine.formats.readers.waveform import mseed
from tests.engine.formats.made_files import (
    COUNTS,
    EAST,
    START,
    holds_the_motion,
    only_failure,
    only_record,
    sac,
    station_xml,
    stream,
    waveforms,
)


def miniseed_3():
    import pymseed

    traces = pymseed.MS3TraceList.from_buffer(waveforms(), unpack_data=True)
    return b"".join(traces.generate(format_version=3, max_record_length=512))


def as_text(folder, form, channels=COUNTS):
    stream(channels).write(str(folder / "text"), format=form)
    return (folder / "text").read_text()


def test_miniseed_3_is_read(tmp_path):
    record = only_record(tmp_path, {"a": miniseed_3(), "b": station_xml()})
    assert holds_the_motion(record) and (record.start_utc, record.warnings) == (START, ())


@pytest.mark.parametrize("made", [miniseed_3, waveforms])
def test_miniseed_that_is_cut_short_is_doubted(tmp_path, made):
    record = only_record(tmp_path, {"a": made()[:-100], "b": station_xml()})
    assert "damaged or cut short" in record.doubts[0]


def test_miniseed_2_opens_without_its_faster_library(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "pymseed", None)
    assert holds_the_motion(only_record(tmp_path, {"a": waveforms(), "b": station_xml()}))


@pytest.mark.parametrize("form", ["SLIST", "TSPAIR"])
def test_text_in_counts_takes_a_response(tmp_path, form):
    assert "it is in counts" in only_failure(tmp_path, {"text": as_text(tmp_path, form)})
    record = only_record(tmp_path, {"b": station_xml()})
    assert holds_the_motion(record) and (record.start_utc, record.warnings) == (START, ())


def test_rows_missing_from_stamped_text_are_doubted(tmp_path):
    lines = as_text(tmp_path, "TSPAIR", {"HNE": EAST}).replace("1500 s", "1490 s").split("\n")
    record = only_record(tmp_path, {"text": "\n".join(lines[:700] + lines[710:])}, units="gal")
    assert "do not fit its rate" in record.doubts[0]


@pytest.mark.parametrize("npts", [1500, 1497])
def test_alphanumeric_sac_is_read(tmp_path, npts):
    record = only_record(tmp_path, {"text": as_text(tmp_path, "SACXY", {"HNE": EAST[:npts]})}, units="gal")
    assert np.allclose(record.channels[0].acceleration_cm_s2, EAST[:npts], atol=1e-4)
    assert (record.station, record.start_utc, record.channels[0].azimuth_deg) == ("XX.SYN", START, 90)


def test_sac_gives_its_earthquake_and_survives_a_bad_clock(tmp_path):
    event = {"evla": 24.5, "evlo": 121.25, "evdp": 8000.0, "mag": 7.5, "o": 2.0}
    record = only_record(tmp_path, {"a": sac("HNE", EAST, nzmsec=250_000, **event)}, units="gal")
    quake = record.earthquake
    assert (quake.latitude_deg, quake.longitude_deg, quake.depth_km, quake.magnitude) == (
        24.5,
        121.25,
        8,
        7.5,
    )
    assert [(time - START).total_seconds() for time in (record.start_utc, quake.time_utc)] == [0.25, 2.25]
    assert only_record(tmp_path, {"a": sac("HNE", EAST, nzhour=99)}, units="gal").start_utc is None


@pytest.mark.parametrize("name", ["mseed_no_blkt_1000.mseed", "gaps.mseed", "nan_float32.mseed"])
def test_odd_miniseed_has_the_channels_and_samples_that_obspy_finds(name):
    import obspy

    path = next(Path(obspy.__file__).parent.glob(f"io/mseed/tests/data/**/{name}"))
    peer = [(trace.id, len(trace)) for trace in obspy.read(path, format="MSEED")]
    found = mseed._second_version(path.read_bytes())
    assert [(each.seed_id, len(each.values)) for each in found] == peer
