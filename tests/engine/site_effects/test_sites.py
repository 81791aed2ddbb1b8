from types import SimpleNamespace

import pytest

from engine.errors import ReadError
from engine.faults import Side
from engine.formats import Source
from engine.processing.summary import Peaks
from engine.site_effects.sites import Measure, read_sites
from engine.study.entry import Entry
from engine.study.record_sites import study_sites


@pytest.fixture
def read(tmp_path):
    def from_text(text, encoding="utf-8"):
        (tmp_path / "sites.csv").write_text(text, encoding=encoding)
        return read_sites(tmp_path / "sites.csv")

    return from_text


@pytest.mark.parametrize(
    ("heading", "value"),
    [
        ("pga_g", 0.5),
        ("PGA (%g)", 50),
        ("PGA [m/s²]", 4.903325),
        ("pga gal", 490.3325),
        ("PGA (cm/sec/sec)", 490.3325),
    ],
)
def test_peaks_are_converted_from_the_unit_in_the_heading(read, heading, value):
    sites = read(f"Station Name,Station Latitude,Station Longitude,{heading}\nA,24,121,{value}")
    assert sites.sites[0].peaks == {Measure.PGA: pytest.approx(490.3325)}
    assert not sites.unitless


def test_a_heading_without_a_unit_is_not_given_one(read):
    sites = read("name,lat,lon,PGA,pgv_m_s\nA,24,121,0.5,0.5")
    assert sites.sites[0].peaks == {Measure.PGA: 0.5, Measure.PGV: 50}
    assert sites.unitless == {Measure.PGA}


@pytest.mark.parametrize(
    "text",
    [
        "lat;lon\n-23,51;-70,25",
        "lat;lon\n23.51S;70.25 W",
        "lat;lon\n23°30'36\"S;W 70° 15′",
        "lat;lon\n−23°30.6';-70.25°",
        "Lat (°S);Lon (°W)\n23.51;70.25",
        "Lat (°S);Lon (°W)\n23.51 S;70.25 W",
    ],
)
def test_ways_of_writing_a_position(read, text):
    assert read(text).sites[0].position == pytest.approx((-23.51, -70.25))


def test_a_bad_row_or_cell_costs_only_itself(read):
    sites = read(
        "station,lat,lon,pga_g,pgv_cm_s,hw_fw\n"
        "A,24,121,-999,10,HW\nB,121,24,1,1,fw\nC,24,121,high,10,up\nD,24,121,0,,\nE,24E,121N,1,1,\nF,24,5,121,1,1,nu"
    )
    assert [(site.station, site.peaks, site.side) for site in sites.sites] == [
        ("A", {Measure.PGV: 10}, Side.HANGING_WALL),
        ("C", {Measure.PGV: 10}, None),
        ("D", {}, None),
    ]
    assert [error.cause[:6] for error in sites.errors] == [f"line {n}" for n in (3, 4, 4, 5, 6, 7)]


def test_a_table_with_no_usable_row_is_refused(read):
    with pytest.raises(ReadError, match="swapped"):
        read("station,lat,lon\nA,121,24")


def test_names_from_a_code_page_are_flagged(read):
    sites = read("station,lat,lon\nDüzce,40.8,31.1", "cp1252")
    assert sites.sites[0].station == "Düzce"
    assert "not saved as UTF-8" in sites.warnings[0]


def entry(station, status="good", **fields):
    summary = SimpleNamespace(
        corrected_peaks=Peaks(400, 90, 200),
        dynamic_peaks=Peaks(390, 60, 30),
        quality=SimpleNamespace(status=status),
    )
    defaults = {"latitude_deg": 24.0, "longitude_deg": 121.0, "summary": summary}
    return Entry(source=Source(files=()), station=station, **defaults | fields)


def test_a_study_gives_its_peaks_with_or_without_fling():
    entries = [entry("A")]
    assert study_sites(entries).sites[0].peaks[Measure.PGD] == 200
    assert study_sites(entries, with_fling=False).sites[0].peaks[Measure.PGD] == 30
    assert study_sites(entries).sites[0].entry_id == entries[0].id


def test_a_study_says_what_it_left_out():
    sites = study_sites(
        [
            entry("A", review="rejected"),
            entry("B", latitude_deg=None),
            entry("C", summary=None),
            entry("D", "unusable"),
        ]
    )
    assert [(site.station, bool(site.peaks)) for site in sites.sites] == [("C", False), ("D", True)]
    for warning, (word, station) in zip(
        sites.warnings,
        [("rejected", "A"), ("coordinates", "B"), ("not processed", "C"), ("unusable", "D")],
        strict=True,
    ):
        assert word in warning
        assert warning.endswith(f": {station}.")
