import pytest

from engine.errors import ReadError
from engine.event.gnss_tables import read_gnss


def read(tmp_path, text):
    (tmp_path / "gnss.csv").write_text(text, "utf-8")
    return read_gnss(tmp_path / "gnss.csv")


def test_units_sigmas_and_missing_components(tmp_path):
    text = (
        "Site;Lat;Lon;dE (mm);north_m;sigma east (mm)\n0465;32,84;130,76;695;0,285;20\nB;32,5;130,1;;-0,1;\n"
    )
    first, second = read(tmp_path, text).sites
    assert (first.name, first.position_deg) == ("0465", (32.84, 130.76))
    assert first.offset_cm == pytest.approx((69.5, 28.5, None))
    assert first.observation.alone.half_widths_cm == pytest.approx((1.645 * 2, 1.645 * 0.7, None))
    assert second.offset_cm == pytest.approx((None, -10, None))


def test_bad_rows_are_named_and_the_rest_is_kept(tmp_path):
    rows = ["35,20,1,-999", "35,20,1,-999", "135,20,1,2", "35,21,big,2", "35,22,,", "35,23,4512345,0"]
    table = read(tmp_path, "\n".join(["lat,lon,east_cm,up_cm", *rows]))
    assert {site.offset_cm for site in table.sites} == {(1, None, None)} and len(table.sites) == 1
    assert [error.split(":")[0] for error in table.errors] == ["line 4", "line 5", "line 6", "line 7"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("lat,lon,east\n35,20,1\n", "names no unit"),
        ("lat,lon,east_cm,se\n35,20,1,2\n", "'se' names no unit"),
        ("site,east_cm\nA,1\n", "no row has the headings"),
        ("lat,lon,east_cm\n95,20,1\n", "no row can be used"),
    ],
)
def test_refusals(tmp_path, text, words):
    with pytest.raises(ReadError, match=words):
        read(tmp_path, text)


def test_the_usgs_layout(shared_data):
    table = read_gnss(shared_data / "events" / "illapel2015" / "gnss.txt")
    assert len(table.sites) == 9 and not table.errors
    assert table.sites[0].offset_cm == pytest.approx((-0.966, -0.42, -1.26))
    assert table.sites[0].sigma_cm == pytest.approx((0.116, 0.14, 0.32))
