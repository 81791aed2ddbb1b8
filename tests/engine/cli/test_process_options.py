import argparse

import pytest

from engine import BaselineChoice, Recipe
from engine.cli.process_options import add_process_arguments, recipe_for

ADOPTED = Recipe(
    baseline=BaselineChoice(
        method="known-offset",
        known_offset_cm=(1.0, 2.0, 3.0),
        known_range_cm=(4.0, 4.0, 4.0),
        known_source="GNSS",
    )
)


def recipe(flags, start):
    parser = argparse.ArgumentParser()
    add_process_arguments(parser)
    return recipe_for(parser.parse_args(flags.split()), start)


def test_the_negligible_size_and_a_known_range_reach_the_recipe():
    found = recipe("--negligible 10 --known-offset 5,6, --known-range 2", Recipe())
    assert (found.negligible_cm, found.baseline.known_range_cm) == (10, (2, 2, 2))
    assert recipe("--known-range 1,,3", ADOPTED).baseline.known_range_cm == (1, None, 3)


def test_a_typed_offset_does_not_inherit_another_s_range_or_source():
    assert recipe("--known-offset 5,6,7", ADOPTED).baseline == BaselineChoice(
        method="known-offset", known_offset_cm=(5, 6, 7)
    )


@pytest.mark.parametrize(
    "flags", ["--negligible 0", "--negligible nan", "--known-range=-1", "--known-range 1,2"]
)
def test_impossible_sizes_are_wrong_usage(flags):
    with pytest.raises(SystemExit, match="2"):
        recipe(flags, Recipe())
