from dataclasses import replace

import numpy as np
import pytest

from gui.models.maps.arrow_lengths import ArrowLengths
from gui.models.maps.map_content import Arrows


def layer(sizes_cm):
    position = np.column_stack([np.arange(len(sizes_cm))] * 2)
    return Arrows("", position, np.outer(sizes_cm, [1.0, 0.0]))


def test_a_few_dwarfing_stations_take_a_second_scale_for_all_their_arrows():
    own, other = layer([900, 700, 100, 80, 50, 30, 20]), layer([60, np.nan, 90, 70, 40, 30, 20])
    lengths = ArrowLengths([own, other], vertical=False, two_scales=True)
    assert [list(each) for each in lengths.shares] == [[0.2, 0.2, 1, 1, 1, 1, 1]] * 2
    assert ArrowLengths([own, other], vertical=False, two_scales=False).shares[0].min() == 1


@pytest.mark.parametrize("sizes_cm", [np.geomspace(1, 900, 30), [900, 10], [0, 0, 0], [np.nan], []])
def test_sizes_without_a_gap_keep_one_scale(sizes_cm):
    assert ArrowLengths([layer(sizes_cm)], vertical=False, two_scales=True).reduction == 1


def test_a_field_stays_within_the_map_when_the_stations_hardly_move():
    field = replace(layer([150.0] * 9), faint=True)
    assert ArrowLengths([field, layer([0.01, 0.02])], vertical=False, two_scales=True).cm_per_side > 300
