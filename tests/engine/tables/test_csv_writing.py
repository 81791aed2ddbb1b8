import pytest

from engine.tables.csv_writing import csv_bytes


@pytest.mark.parametrize("text", ["=1", "@1", "=A1+1", "-A", " +cmd", "-1.2.3"])
def test_text_that_a_spreadsheet_would_evaluate_stays_text(text):
    assert csv_bytes([[text]]).decode("utf-8-sig") == f"'{text}\r\n"


def test_numbers_stay_numbers():
    assert csv_bytes([["-1.5", -2.5, float("nan"), "A1"]]).decode("utf-8-sig") == "-1.5,-2.5,,A1\r\n"
