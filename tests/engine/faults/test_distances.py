import math

import numpy as np
import pytest
from scipy.integrate import quad

from engine.errors import CancelledError
from engine.faults import Fault, Placement, Segment, Side, locate, read_fault, site_distances
from tests.engine.faults.chichi import column, rows

# Strikes north and dips east, from (0, 2 km deep) to (10, 12 km deep).
THRUST = Fault((Segment.rectangle(0, 45, 40, 10 * math.sqrt(2), 2),))
CATALAN = 0.915965594177219


@pytest.mark.parametrize(
    ("east", "north", "rrup", "rjb", "rseis", "rx", "side"),
    [
        (-3, 0, math.sqrt(13), 3, 5, -3, Side.FOOTWALL),
        (8, 5, 10 / math.sqrt(2), 0, 10 / math.sqrt(2), 8, Side.HANGING_WALL),
        (26, 0, 20, 16, 20, 26, Side.HANGING_WALL),
        (45, 0, 37, 35, 37, 45, Side.NEUTRAL),
        (-3, 24, math.sqrt(29), 5, math.sqrt(41), -3, Side.NEUTRAL),
        (8, -25, math.sqrt(75), 5, math.sqrt(75), 8, Side.NEUTRAL),
    ],
)
def test_distances_worked_by_hand(east, north, rrup, rjb, rseis, rx, side):
    found = site_distances(THRUST, east, north)
    assert [*found.rrup_km, *found.rjb_km, *found.rseis_km, *found.rx_km] == pytest.approx(
        [rrup, rjb, rseis, rx]
    )
    assert found.side == (side,)


@pytest.mark.parametrize("height", [0.001, 0.03, 1, 50])
def test_drms_above_the_centre_of_a_disc_matches_the_closed_form(height):
    """∫ dA / D² = π ln(1 + R²/h²). The disc is 180 kites, with the area of a true one."""
    angles = np.radians(np.arange(361))
    radius = 10 * math.sqrt(math.radians(1) / math.sin(math.radians(1)))
    rim = [(radius * math.sin(angle), radius * math.cos(angle), height) for angle in angles]
    disc = Fault(tuple(Segment.from_corners([(0, 0, height), *rim[i : i + 3]]) for i in range(0, 360, 2)))
    expected = 10 / math.sqrt(math.log1p(100 / height**2))
    assert site_distances(disc, 0, 0).drms_km[0] == pytest.approx(expected, rel=1e-7)


def test_drms_a_metre_from_the_corner_of_a_square_matches_the_closed_form():
    """For h ≪ L, ∫ dA / D² = (π/2) ln(2L/h) - G, with G Catalan's constant."""
    wall = Fault((Segment.rectangle(0, 90, 20, 20),))
    expected = 20 / math.sqrt(math.pi / 2 * math.log(2 * 20 / 0.001) - CATALAN)
    assert site_distances(wall, 0.001, 10).drms_km[0] == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize("dip", [15, 60, 90])
@pytest.mark.parametrize(("east", "north"), [(0.002, 3), (-0.002, 19.999), (0, 20.5), (7, -30), (-900, 400)])
def test_drms_matches_adaptive_quadrature(dip, east, north):
    def strip(down):
        gap = math.hypot(down * math.cos(math.radians(dip)) - east, down * math.sin(math.radians(dip)))
        return math.atan2(40 * gap, gap**2 + north**2 - 400) / gap

    integral = quad(strip, 0, 15, points=[0.001, 0.002, 0.01, 0.1, 1], epsabs=0, epsrel=1e-10, limit=200)[0]
    found = site_distances(Fault((Segment.rectangle(0, dip, 40, 15),)), east, north).drms_km[0]
    assert found == pytest.approx(math.sqrt(600 / integral), rel=1e-6)


def test_a_site_on_the_trace_gets_finite_distances():
    found = site_distances(Fault((Segment.rectangle(0, 45, 40, 15),)), 0, [0, 20])
    assert [*found.rrup_km, *found.rx_km] == pytest.approx([0, 0, 0, 0], abs=1e-9)
    assert ((found.drms_km > 1) & (found.drms_km < 10)).all()


def test_cutting_a_fault_into_pieces_changes_nothing():
    half = 5 * math.sqrt(2)
    pieces = [Segment.rectangle(0, 45, 20, half, 2 + x, x, y) for x in (0, 5) for y in (10, -10)]
    east, north = np.random.default_rng(1).uniform(-50, 50, (2, 900))
    whole, cut = site_distances(THRUST, east, north), site_distances(Fault(tuple(pieces)), east, north)
    for key in ("rrup_km", "rjb_km", "rseis_km", "rx_km", "drms_km"):
        assert getattr(cut, key) == pytest.approx(getattr(whole, key), rel=1e-7, abs=1e-9)
    assert cut.side == whole.side


def test_a_vertical_fault_has_no_walls_and_a_shallow_one_no_rseis():
    found = site_distances(Fault((Segment.rectangle(90, 90, 20, 2),)), 0, [-4, 4])
    assert found.side == (Side.NEUTRAL, Side.NEUTRAL)
    assert [*found.rx_km, *found.rjb_km] == pytest.approx([4, -4, 4, 4])
    assert np.isnan(found.rseis_km).all()


def test_each_of_two_segments_that_dip_opposite_ways_has_its_own_hanging_wall():
    fault = Fault((Segment.rectangle(0, 70, 30, 12, 0, 0, -15), Segment.rectangle(180, 70, 20, 12, 0, 0, 10)))
    found = site_distances(fault, [8, -8, 8, -8], [-20, -20, 15, 15])
    assert found.side == (Side.HANGING_WALL, Side.FOOTWALL, Side.FOOTWALL, Side.HANGING_WALL)


def test_locate_gives_the_strike_of_the_nearest_segment():
    fault = Fault.from_placements(
        [Placement(33, 131, 0, 235, 65, 28, 18), Placement(32.7, 130.7, 0, 205, 72, 14, 18)]
    )
    place = locate(fault, 32.7, 130.68)
    assert (place.side, place.strike_deg) == (Side.HANGING_WALL, pytest.approx(205, abs=0.02))
    assert place.rrup_km == pytest.approx(
        1.875 * math.cos(math.radians(25)) * math.sin(math.radians(72)), abs=0.01
    )


def test_progress_can_cancel():
    def stop(done, total):
        if done:
            raise CancelledError

    with pytest.raises(CancelledError):
        site_distances(THRUST, np.zeros(5000), 0, stop)


def test_chichi_matches_the_published_table_and_an_independent_calculation(shared_data):
    fault = read_fault(shared_data / "chichi" / "fault_nga.csv")
    table, computed = rows(shared_data, "stations.csv"), rows(shared_data, "distances_computed.csv")
    found = site_distances(fault, *fault.to_local(column(table, "lat_deg"), column(table, "lon_deg")))
    assert found.drms_km == pytest.approx(column(computed, "drms_km"), rel=0.02)
    assert np.median(np.abs(found.rrup_km - column(table, "rrup_km"))) < 0.3
    assert np.median(np.abs(found.rjb_km - column(table, "rjb_km"))) < 0.3
    assert [side is Side.HANGING_WALL for side in found.side] == [row["hw_fw"] == "hw" for row in table]
    assert np.mean([side[0] == row["hw_fw"][0] for side, row in zip(found.side, table, strict=True)]) > 0.95
