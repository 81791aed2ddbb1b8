import numpy as np
import pytest

from engine.faults.patches import Patches
from engine.simulation.half_space import rectangle_response


def rectangle(strike, dip, length, width, top=(0.0, 0.0, 0.0)):
    return Patches(np.array([top]), *(np.array([float(value)]) for value in (strike, dip, length, width)))


def test_a_rectangle_that_breaks_the_surface_matches_the_reference(shared_data):
    rows = np.genfromtxt(shared_data / "simulation" / "static_rectangle.csv", delimiter=",", names=True)
    rake = np.radians(-160)
    for row in rows:
        site = np.array([[row["site_east_m"], row["site_north_m"]]]) / 1000
        response = rectangle_response(rectangle(233, 75, 32, 20), site, row["poisson"])
        expected = [row[f"okada_{name}_m"] for name in ("east", "north", "up")]
        assert response[0, :, 0] @ [np.cos(rake), np.sin(rake)] == pytest.approx(expected, abs=1e-6)


def test_a_long_vertical_fault_gives_the_screw_dislocation():
    across = np.array([-30.0, -2.0, 0.0, 0.5, 10.0])
    sites = np.stack([across, np.zeros(5)], axis=1)
    north = rectangle_response(rectangle(0, 90, 1e5, 10), sites)[:, 1, 0, 0]
    assert north == pytest.approx(np.where(across < 0, -1, 1) * np.arctan2(10, abs(across)) / np.pi, abs=1e-5)


def test_the_vertical_equations_continue_the_dipping_ones():
    sites = np.random.default_rng(0).uniform(-20, 20, (30, 2))
    upright, leaning = (
        rectangle_response(rectangle(40, dip, 12, 8, (1, 2, 3)), sites) for dip in (90, 89.99)
    )
    assert upright == pytest.approx(leaning, abs=5e-5)


@pytest.mark.parametrize("dip", [0, 30, 90])
def test_sites_in_line_with_edges_are_no_exception(dip):
    depth = 2.0 if dip == 0 else 0.0
    patch = rectangle(0, dip, 10, 6, (0, 0, depth))
    sites = np.array([[0, 9.0], [0, -9.0], [3, 5.0], [-3, -5.0]])
    assert rectangle_response(patch, sites) == pytest.approx(
        rectangle_response(patch, sites + 1e-6), abs=1e-5
    )
