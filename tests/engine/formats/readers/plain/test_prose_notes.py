import pytest

from tests.engine.formats.made_files import EAST, only_failure, only_record, rows


@pytest.mark.parametrize(
    "notes",
    [
        "1500 points at equal spacing of 0.02 sec\n8 points across in a row\nThe units are (gal)\n",
        "1500 Acceleration data points (in cm/s/s) at 0.020 sec\n",
    ],
)
def test_a_count_and_interval_in_prose_open_wrapped_samples(tmp_path, notes):
    (channel,) = only_record(tmp_path, {"a": notes + rows(EAST, 8)}).channels
    assert channel.dt_s == 0.02 and channel.acceleration_cm_s2 == pytest.approx(EAST)


def test_the_time_of_a_peak_is_no_interval(tmp_path):
    notes = "Units: gal\n1500 points, peak at 0.52 sec\n"
    assert "its sampling interval" in only_failure(tmp_path, {"a": notes + rows(EAST)})
