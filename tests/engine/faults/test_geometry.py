from dataclasses import astuple

import numpy as np
import pytest

from engine.faults import Fault, FaultError, Placement, Segment
from engine.support.json_values import from_data, to_data


def test_a_rectangle_dips_to_the_right_of_its_strike():
    segment = Segment.rectangle(0, 30, 20, 10, 2)
    across = 10 * np.cos(np.radians(30))
    expected = [[0, -10, 2], [0, 10, 2], [across, 10, 7], [across, -10, 7]]
    assert segment.corners == pytest.approx(np.array(expected))
    assert segment.area_km2 == pytest.approx(200)


@pytest.mark.parametrize("dip", [0, 12, 89.9, 90])
@pytest.mark.parametrize("strike", [0, 45, 180, 233, 359.5])
def test_a_rectangle_gives_back_what_it_was_made_from(strike, dip):
    segment = Segment.rectangle(strike, dip, 32, 20, 1.5, 7, -3)
    found = (segment.strike_deg, segment.dip_deg, segment.length_km, segment.width_km, *segment.top_centre)
    assert found == pytest.approx((strike, dip, 32, 20, 7, -3, 1.5), abs=1e-8)


def test_corners_may_run_against_the_strike():
    segment = Segment.rectangle(120, 40, 20, 10)
    assert Segment.from_corners(segment.corners[[1, 0, 3, 2]]) == segment


def test_a_concave_segment_is_split_along_its_inner_diagonal():
    for corners in (
        [[0, 0, 0], [0, 10, 0], [0, 2, 2], [0, 0, 10]],
        [[0, 0, 0], [0, 10, 0], [0, 10, 10], [0, 8, 2]],
    ):
        a, b, c = Segment.from_corners(corners).triangles.transpose(1, 0, 2)
        assert np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2 == pytest.approx(20)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Segment.rectangle(0, 95, 10, 10), "dip"),
        (lambda: Segment.rectangle(0, 45, 0, 10), "above zero"),
        (lambda: Segment.rectangle(0, 45, 10, 10, 2000), "in km"),
        (lambda: Segment.rectangle(0, 45, 10, 10, float("nan")), "finite"),
        (lambda: Segment.from_corners([[0, 0, 0], [0, 9, 0], [5, 2, 5], [5, 7, 5]]), "cross"),
        (lambda: Segment.from_corners([[0, 0, 0], [0, 9, 0], [5, 9, -5], [5, 0, -5]]), "positive down"),
        (lambda: Fault(()), "at least one"),
        (lambda: Fault.from_placements([Placement(121, 24, 0, 0, 30, 10, 10)]), "swapped"),
        (lambda: Fault((Segment.rectangle(0, 45, 10, 10),)).to_local(0, 0), "local coordinates only"),
    ],
)
def test_impossible_faults_are_refused(make, cause):
    with pytest.raises(FaultError, match=cause):
        make()


def test_strike_is_from_true_north_far_from_the_origin():
    given = [Placement(60, 10, 2, 235, 65, 28, 18), Placement(60, 14, 0, 0, 90, 40, 18)]
    fault = Fault.from_placements(given)
    _, longitudes = fault.to_geographic(*fault.segments[1].corners[:2, :2].T)
    assert longitudes == pytest.approx([14, 14], abs=1e-3)
    for found, placement in zip(fault.placements(), given, strict=True):
        assert astuple(found) == pytest.approx(astuple(placement), abs=1e-7)


def test_the_projection_is_on_the_ellipsoid_and_crosses_the_date_line():
    fault = Fault.from_placements([Placement(0, 179.5, 0, 0, 45, 10, 10)])
    east, north = fault.to_local([0, 1], [-179.5, 179.5])
    assert (east[0], north[1]) == pytest.approx((111.3195, 110.5744), abs=1e-4)


def test_a_stored_fault_keeps_its_form():
    stored = {
        "segments": [
            {"top_start": [0, 0, 0], "top_end": [0, 9, 0], "bottom_end": [4, 9, 4], "bottom_start": [4, 0, 4]}
        ],
        "origin_deg": [24, 121],
        "name": "synthetic",
        "seismogenic_depth_km": 3,
    }
    fault = from_data(Fault, stored)
    assert fault.segments[0].dip_deg == pytest.approx(45)
    assert from_data(Fault, to_data(fault)) == fault
