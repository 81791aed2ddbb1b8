import numpy as np
import pytest
from matplotlib.path import Path

from engine.study.stations.coastline import land_outlines


def on_land(rings, latitude, longitude):
    return sum(Path(ring).contains_point((latitude, longitude)) for ring in rings) % 2 == 1


def test_taiwan_has_its_area_and_its_strait():
    rings = land_outlines((119.9, 21.5, 122.5, 25.5))
    assert on_land(rings, 24.15, 120.68) and not on_land(rings, 24.5, 120.2)
    north, east = max(rings, key=len).T
    x, y = 111.32 * east * np.cos(np.radians(north)), 110.75 * north
    assert abs(x[:-1] @ y[1:] - y[:-1] @ x[1:]) / 2 == pytest.approx(35_808, rel=0.03)


def test_land_runs_on_across_the_antimeridian():
    """Wrangel Island lies on it."""
    rings = land_outlines((177.0, 70.0, 184.0, 72.5))
    assert on_land(rings, 71.2, 179.5) and on_land(rings, 71.2, 181.0) and not on_land(rings, 72.3, 181.0)


def test_the_open_sea_has_no_land():
    assert land_outlines((-150.0, 40.0, -145.0, 45.0)) == ()
