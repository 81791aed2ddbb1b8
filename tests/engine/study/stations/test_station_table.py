import json

import pytest

from engine.errors import ReadError
from engine.formats import Listing, Source
from engine.site_effects.sites import read_sites
from engine.study.stations.station_table import StationTable, place, read_coordinates, table_remarks
from engine.support.json_values import from_data, to_data

TABLE = """network,station,name,lat,lon,pga_g,hw_fw
CI,CLC,China Lake,35.8,-117.6,0.5,hw
TW,TCU068,,24.3,120.8,,
,201,Düzce,40.8,31.1,,
AA,TWIN,,10,10,,
BB,TWIN,,11,350,,
XX,BAD,,north,1,,
"""


@pytest.fixture
def path(tmp_path):
    (tmp_path / "stations.csv").write_text(TABLE, encoding="utf-8")
    return tmp_path / "stations.csv"


def listing(station, latitude=None, longitude=None):
    source = Source(files=("a",))
    return Listing(source=source, station=station, format="x", latitude_deg=latitude, longitude_deg=longitude)


@pytest.mark.parametrize(
    ("station", "position"),
    [
        *((name, (35.8, -117.6)) for name in ("CLC", "ci.clc", "CI.CLC.--", "CI_CLC", "China_Lake")),
        *((name, (24.3, 120.8)) for name in ("tcu068", "TCU 68", "TCU-068")),
        *((name, (40.8, 31.1)) for name in ("0201", "TK.0201", "DUZCE")),
        ("BB.TWIN", (11, -10)),
    ],
)
def test_codes_are_matched_however_they_are_spelt(path, station, position):
    placed, warnings = place(read_coordinates(path), listing(station))
    overrides = placed.source.overrides
    assert (placed.latitude_deg, placed.longitude_deg, warnings) == (*position, ())
    assert (overrides.latitude_deg, overrides.longitude_deg) == position


@pytest.mark.parametrize(
    ("station", "words"),
    [("NN.CLC", "is not in"), ("TCU0681", "is not in"), ("run 201 b", "is not in"), ("TWIN", "several")],
)
def test_a_doubtful_match_gives_no_position(path, station, words):
    placed, (warning,) = place(read_coordinates(path), listing(station))
    assert placed == listing(station)
    assert words in warning


def test_a_code_inside_a_file_name_is_taken_and_reported(path):
    placed, (warning,) = place(read_coordinates(path), listing("19990920_TCU068_raw"))
    assert placed.latitude_deg == 24.3
    assert "taken to be TCU068" in warning


def test_a_header_is_kept_and_a_contradiction_reported(path):
    table = read_coordinates(path)
    assert place(table, listing("CLC", 35.803, -117.6)) == (listing("CLC", 35.803, -117.6), ())
    placed, (warning,) = place(table, listing("CLC", 35.9, -117.6))
    assert placed.latitude_deg == 35.9
    assert "11.1 km" in warning


def test_remarks_name_bad_and_unused_rows(path):
    bad, unused = table_remarks(read_coordinates(path), [listing("CI.CLC"), listing("TWIN")])
    assert "line 7" in bad
    assert unused.endswith("TCU068, 201.")


def test_it_is_stored_whole_and_serves_as_sites(path):
    table = read_coordinates(path)
    assert from_data(StationTable, json.loads(json.dumps(to_data(table)))) == table
    assert [(s.station, s.position, s.peaks, s.side) for s in table.sites.sites] == [
        (s.station, s.position, s.peaks, s.side) for s in read_sites(path).sites
    ]


@pytest.mark.parametrize(("text", "cause"), [("station,x,y\nA,1,2", "latitude"), ("lat,lon\n1,2", "codes")])
def test_a_table_that_can_place_nothing_is_refused(path, text, cause):
    path.write_text(text)
    with pytest.raises(ReadError, match=cause):
        read_coordinates(path)
