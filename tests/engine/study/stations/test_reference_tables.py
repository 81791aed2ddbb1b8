import pytest

from engine.errors import ReadError
from engine.study.stations.references import read_references, references_for


@pytest.fixture
def read(tmp_path):
    def from_text(text):
        (tmp_path / "gnss.csv").write_text(text, encoding="utf-8")
        return read_references(tmp_path / "gnss.csv")

    return from_text


def test_rules_totals_and_null_values_are_no_offsets(read):
    (found,) = read("Sta  de(m)  dn(m)  du(m)\n=====\nC.GO04  -1.5  0.25  -999\nMean  1  2  3")
    assert (found.east_cm, found.north_cm, found.up_cm) == (-150, 25, None)
    assert references_for("go04", [found]) == {"gnss": found}
    assert references_for("C1.GO04", [found]) == {}


def test_map_coordinates_are_not_taken_for_offsets(read):
    with pytest.raises(ReadError, match="line 2: 250000 is over 100 m"):
        read("station,east (m),north (m)\nA,250000,2600000")
