import pytest

from engine.tables.typed_angles import parse_angle


@pytest.mark.parametrize(
    "text",
    [
        *("-23.51", "-23,51", "−23.51°", "23.51S", "23.51 deg South", "S23.51", "-23.51 S", "23,51º Sur"),
        *("23°30.6'S", "23° 30′ 36″ S", "23°30'36''S", "-23 30 36", "S 23 30.6", "23:30:36S", "23-30-36 S"),
        *("-23d30m36s", "23d30m36sS", "南緯23度30分36秒", "23º30´36”S", "23 30 36s", "23.51 (S)"),
    ],
)
def test_ways_of_typing_a_latitude(text):
    assert parse_angle(text, "NS") == pytest.approx(-23.51)


@pytest.mark.parametrize(
    ("text", "degrees"), [("-0°30'", -0.5), ("70 15 O", -70.25), ("120°42.3'E", 120.705), ("1d30m0s", 1.5)]
)
def test_longitudes(text, degrees):
    assert parse_angle(text, "EW") == pytest.approx(degrees)


@pytest.mark.parametrize(
    "text", ["", "north", "24E", "N24S", "24°75'", "24.5 30", "24.1, 120.7", "2406.5", "24.06.30", "1e1"]
)
def test_what_is_no_latitude(text):
    assert parse_angle(text, "NS") is None
