"""AT2 as other programs write it, COSMOS's versions, PESMOS, and each agency's earthquake."""

from datetime import UTC, datetime

import numpy as np
import pytest

from engine.formats import Listing, scan
from tests.engine.formats.made_files import (
    DT_S,
    EAST,
    MOTION,
    START,
    at2,
    cosmos,
    holds_the_motion,
    knet,
    only_failure,
    only_record,
    opened,
    rows,
    write,
)

PEER = ("PEER NGA STRONG MOTION DATABASE RECORD", "Synthetic, 1/2/2020, Dam, left bank, 90")
IN_G = "ACCELERATION TIME SERIES IN UNITS OF G"
PAIRS = rows(np.column_stack([np.arange(1500) * DT_S, EAST / 980.665]), 2, "{:15.7E}")
AT2 = {
    "in g": at2("Title", "ACCELERATION IN G"),
    "prose": at2("Five to a line, i.e., in rows", "The units are (g)"),
    "apostrophe": at2("Acceleration in g's"),
    "bracketed": at2("Matched, scaled", "Acc [cm/sec**2]", values=EAST * 980.665),
    "spelt out": at2("ACCELERATION IN UNITS OF METERS/SECOND/SECOND", values=EAST * 9.80665),
    "matched": at2(*PEER, "SPECTRALLY MATCHED ACCELERATION TIME HISTORY IN UNITS OF G"),
    "target named": at2(*PEER, IN_G, "Response spectrum matched to the design spectrum"),
    "rspmatch": at2("  Time history matched to spectrum:target.tgt", sizes=" 1500      0.0200     120"),
    "dt first": at2(IN_G, sizes="dt = 0.02 s, npts = 1500"),
    "two lines": at2(IN_G, sizes="NPTS = 1500\nDT = 0.02"),
    "no space": at2(IN_G, sizes="NPTS=1500,DT=2.0E-02"),
    "decimal comma": at2(IN_G, sizes="NPTS= 1500, DT= 0,02 SEC"),
    "milliseconds": at2(IN_G, sizes="NPTS= 1500, DT= 20 MSEC"),
    "unit below": at2("Title", sizes="NPTS= 1500, DT= .02\nUnits: g"),
    "zeros after": at2(IN_G) + "0.0 0.0\n*** End Data ***\n",
    "pairs": f"{IN_G}\nNPTS= 1500, DT= .02\n{PAIRS}",
}


@pytest.mark.parametrize("name", AT2)
def test_at2_is_read_however_its_header_is_worded(tmp_path, name):
    record = only_record(tmp_path, {"Dam.AT2": AT2[name]})
    (channel,) = record.channels
    assert np.allclose(channel.acceleration_cm_s2, EAST, atol=1e-3) and channel.dt_s == DT_S
    assert record.station in ("Dam", "Dam, left bank") and len(record.doubts) == record.filtered


def test_at2_without_a_unit_asks(tmp_path):
    assert "does not say its unit" in only_failure(tmp_path, {"a": at2("Recorded in Gilroy (M 6.9)")})


def test_rotated_at2_has_its_own_azimuth(tmp_path):
    titles = (
        "PEER NGA Rotated Accelerogram",
        "H1 for rotation: SYNTHETIC 1/2/20, DAM, 092 (STATION 1)",
        "H2 for rotation: SYNTHETIC 1/2/20, DAM, 002 (STATION 1)",
        "SN component, azimuth =  53.000000",
    )
    record = only_record(tmp_path, {"a": at2(*titles, sizes="1500 0.02 NPTS, DT")})
    assert (record.station, record.channels[0].azimuth_deg) == ("DAM", 53)


def test_two_earthquakes_at_one_at2_station_can_be_told_apart(tmp_path):
    other = at2(PEER[0], PEER[1].replace("1/2", "3/4"), IN_G, values=2 * EAST)
    records, _ = opened(tmp_path, {"a": at2(*PEER, IN_G), "b": other})
    assert [record.earthquake.name for record in records] == ["Synthetic, 1/2/2020", "Synthetic, 3/4/2020"]


@pytest.mark.parametrize(
    ("version", "reals"), [("01.00", {30: DT_S, 34: 0.5}), ("01.10", {30: 5.0, 34: DT_S})]
)
def test_each_cosmos_version_gives_its_interval(tmp_path, version, reals):
    record = only_record(tmp_path, {"a": cosmos(version=version, reals=reals)})
    assert (record.channels[0].dt_s, record.warnings) == (DT_S, ())


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (cosmos(label="360 Deg"), "points 90° by the header's numbers"),
        (cosmos(reals={62: 10.0}), "lasts 15 s but the header says 30 s"),
        (cosmos(unit="cm/sec2(02)"), "the unit both as"),
    ],
    ids=["direction", "interval", "unit"],
)
def test_a_header_that_contradicts_itself_is_doubted(tmp_path, text, words):
    (doubt,) = only_record(tmp_path, {"a": text}).doubts
    assert words in doubt


def test_a_start_hours_from_its_earthquake_is_remarked_on(tmp_path):
    record = only_record(tmp_path, {"a": knet("E-W", EAST).replace("12:04:20", "21:04:15")})
    assert "starts 9 h after" in record.remarks[0] and not record.doubts


def pesmos(direction, values):
    return (
        "Origin Time        02/01/2020 03:04:00\nLat.               30.1 N\nLong.              79.2 E\n"
        "Depth (Km)         10.0\nMagnitude          5.7\nRegion             Synthetic\n\n"
        "Station Code       SYN\nStation Lat.       30.5 N\nStation Long.      79.5 E\n"
        "Record Time        02.01.2020 03:04:05.000\nSampling Rate      50 Hz\n"
        "Record Duration    30.000 Sec.\n"
        f"Direction          {direction}\nMax. Acceleration  {abs(values).max():.3f} cm/sec**2\n\n"
        f"Acceleration data in cm/sec**2\n\n{rows(values)}"
    )


def test_pesmos_is_read(tmp_path):
    names = ("E-W (E positive)", "N-S (N positive)", "Vert. (Up positive)")
    record = only_record(
        tmp_path, {name[0]: pesmos(name, row) for name, row in zip(names, MOTION, strict=True)}
    )
    assert holds_the_motion(record)
    assert (record.start_utc, record.latitude_deg, record.warnings) == (START, 30.5, ())
    assert (record.earthquake.magnitude, record.earthquake.longitude_deg) == (5.7, 79.2)


@pytest.mark.parametrize(
    ("case", "time", "magnitude", "hypocentre"),
    [
        ("afad_asc/3129_processed", "2023-02-06 01:17:32", 7.7, (37.288, 37.043, 8.6)),
        ("afad_old/0921", "2017-07-20 22:31:09", 6.5, (36.9198, 27.4435, 19.44)),
        ("asdf/nc71126864", "2021-12-20 20:13:40.75", 4.84, (40.3498, -124.8993, 19.88)),
        ("bhrc/5520", "2012-08-11 12:23:16", 6.1, (38.52, 46.86, 12)),
        ("cosmos/v2_AKBMR", "2018-11-30 17:29:29", 7.0, (61.3464, -149.9552, 46.7)),
        ("csmip/v1_film_LA116TH", "1994-01-17 12:30:55.4", 6.7, (34.215, -118.538, 18)),
        ("csmnc/51BXD", "2013-04-20 00:02:46", 7.0, (30.3, 103.0, 13)),
        ("cwa/2018_EAS", "2018-02-06 15:50:42", 6.0, (24.14, 121.69, 10)),
        ("geonet/v1a_WTMC", "2016-11-13 11:02:56", 7.82, (-42.6925, 173.0219, 15)),
        ("itaca_old/NCR", "1997-10-14 15:23:09", 5.6, (42.8982, 12.8987, 7)),
        ("jma_csv/9CF_Uki", "2016-04-14 12:26:34", 6.5, (32.7417, 130.8087, 11)),
        ("knet/AOM005", "2018-01-24 10:51:00", 6.2, (41.0, 142.5, 30)),
        ("smc/corrected_0111", "1989-10-18 00:04:00", 7.1, (37.037, -121.883, 18)),
        ("unam_asa/CUP5", "2004-01-01 23:58:02.7", 5.8, (17.3, -101.36, 14)),
        ("usc/v1_lw_s0", "1994-01-17 12:30:00", None, (34.2133, -118.5369, None)),
    ],
)
def test_real_headers_give_their_earthquake_in_utc(shared_data, case, time, magnitude, hypocentre):
    quake = next(
        item for item in scan([shared_data / "formats" / case]) if isinstance(item, Listing)
    ).earthquake
    assert (quake.time_utc, quake.magnitude) == (datetime.fromisoformat(time).replace(tzinfo=UTC), magnitude)
    assert (quake.latitude_deg, quake.longitude_deg, quake.depth_km) == pytest.approx(hypocentre, abs=1e-4)


def test_the_users_earthquake_replaces_only_what_is_given(tmp_path, flingstep):
    write(tmp_path, {"a": knet("E-W", EAST)})
    _, document = flingstep(
        "info", tmp_path, "--magnitude", "7.1", "--origin-time", "2020-01-02T12:04:07+09:00"
    )
    quake = document["records"][0]["earthquake"]
    assert (quake["magnitude"], quake["depth_km"], quake["time_to_minute"]) == (7.1, 12, False)
    assert quake["time_utc"] == "2020-01-02T03:04:07+00:00"
    assert document["records"][0]["start_utc"] == START.isoformat()
