import pytest

from tests.engine.formats.made_files import EAST, only_record, rows


@pytest.mark.parametrize(
    ("note", "filtered", "corrected"),
    [
        ("Accelerogram bandpass filtered between 0.07 Hz and 27 Hz", True, False),
        ("Frequency range: 0.1-unknown", True, False),
        ("High-pass (Hz): 0.05", True, False),
        ("High-pass (Hz): 0.0", False, False),
        ("High-pass filter: none", False, False),
        ("Frequency range: 0-200 Hz", False, False),
        ("Base Line Corrected and Low Pass Filtered (Cut Off at 35 Hz)", False, True),
        ("Baseline corrected, not high-pass filtered", False, True),
        ("CORRECCION POR LINEA BASE", False, True),
        ("No baseline correction", False, False),
        ("Sin correccion de linea base", False, False),
    ],
)
def test_processing_that_a_table_admits_is_passed_on(tmp_path, note, filtered, corrected):
    record = only_record(tmp_path, {"a": f"# {note}\n{rows(EAST)}"}, units="gal", dt_s=0.02)
    assert record.filtered == filtered
    assert any("baseline was corrected" in doubt for doubt in record.doubts) == corrected
