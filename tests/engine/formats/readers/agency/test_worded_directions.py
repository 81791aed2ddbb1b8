"""Directions and units that titles give in words, with made-up contents."""

import pytest

from tests.engine.formats.made_files import EAST, only_record, rows


def at2(folder, title, unit="UNITS OF CM/S/S"):
    text = f"Synthetic\n{title}\n{unit}\nNPTS= 1500, DT= .02 SEC\n{rows(EAST, 5)}"
    return only_record(folder, {"a": text}).channels[0]


@pytest.mark.parametrize(
    ("title", "azimuth"),
    [
        ("Made in 2020 North South Component (first version)", 0),
        ("East/West component", 90),
        ("East - West comp", 90),
        ("Made N 20 W component", 340),
        ("Component: South", 180),
        ("North East component", None),
        ("North to South component", None),
        ("Made, 180", 180),
        ("Made, Dam, 45", 45),
        ("Made, 95", None),
        ("Made, Mw, 6.9", None),
        ("34.05, -118.25", None),
    ],
)
def test_a_free_title_gives_the_right_azimuth_or_none(tmp_path, title, azimuth):
    assert at2(tmp_path, title).azimuth_deg == azimuth


def test_an_up_down_component_is_not_turned_over(tmp_path):
    channel = at2(tmp_path, "Up Down Component")
    assert channel.vertical and channel.acceleration_cm_s2 == pytest.approx(EAST)


def test_the_unit_of_a_stated_peak_is_not_the_samples(tmp_path):
    channel = at2(tmp_path, "Scaled to PGA (g) 0.27", "ACCELERATION cm/s2")
    assert channel.acceleration_cm_s2 == pytest.approx(EAST)


@pytest.mark.parametrize(
    ("direction", "azimuth", "sign"),
    [
        ("E-W (E positive)", 90, 1),
        ("E-W (W positive)", 270, 1),
        ("N 20 E", 20, 1),
        ("Vert. (Up positive)", None, 1),
        ("Vert. (Down positive)", None, -1),
    ],
)
def test_pesmos_follows_the_end_called_positive(tmp_path, direction, azimuth, sign):
    text = (
        f"Origin Time 02/01/2020 03:04:00\nStation Code SYN\nSampling Rate 50 Hz\nDirection {direction}\n"
        f"Acceleration data in cm/sec**2\n{rows(EAST)}"
    )
    (channel,) = only_record(tmp_path, {"a": text}).channels
    assert (channel.azimuth_deg, channel.vertical) == (azimuth, azimuth is None)
    assert channel.acceleration_cm_s2 == pytest.approx(sign * EAST)


@pytest.mark.parametrize(("heading", "azimuth"), [("Acc S 69 E", 111), ("S-00-E", 180), ("N 21° W", 339)])
def test_a_spaced_bearing_heads_a_column(tmp_path, heading, azimuth):
    record = only_record(tmp_path, {"a": f"{heading} (gal)\n{rows(EAST)}"}, dt_s=0.02)
    assert record.channels[0].azimuth_deg == azimuth


def test_a_spaced_bearing_in_a_caltech_header(tmp_path):
    text = (
        "CORRECTED ACCELEROGRAM\nSynthetic\nSTATION NO. 1\nCOMP S 69 E\n    0    0    0    0    0\n"
        f"1500 POINTS OF ACCEL DATA EQUALLY SPACED AT .020 SEC. (UNITS: CM/SEC/SEC)\n{rows(EAST, 8)}"
    )
    assert only_record(tmp_path, {"a": text}).channels[0].azimuth_deg == 111
