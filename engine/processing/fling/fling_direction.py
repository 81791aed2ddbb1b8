"""The horizontal directions in which the fling may be sought."""

from engine.errors import RecipeError
from engine.motion.aligned import Motion
from engine.motion.rotation import azimuth_of, horizontal_peak, unit_vector, wrap
from engine.processing.recipe import DirectionRule, Recipe
from engine.support.arrays import FloatArray


def rule_azimuths(
    motion: Motion, offset_cm: FloatArray, strike_deg: float | None
) -> dict[DirectionRule, float]:
    """The azimuth each rule gives. Of a line's two senses, it is the one the ground moved in."""
    lines: dict[DirectionRule, float] = {
        "offset": azimuth_of(offset_cm[0], offset_cm[1]),
        "peak-acceleration": horizontal_peak(motion.acceleration)[1],
    }
    if strike_deg is not None and motion.frame.has_azimuths:
        lines["fault-normal"] = strike_deg + 90
        lines["fault-parallel"] = strike_deg
    return {
        rule: wrap(azimuth if unit_vector(azimuth) @ offset_cm[:2] >= 0 else azimuth + 180)
        for rule, azimuth in lines.items()
    }


def fling_axis(motion: Motion, recipe: Recipe, by_rule: dict[DirectionRule, float]) -> float:
    """The azimuth that the recipe chooses."""
    if motion.frame.horizontals < 2:
        return by_rule["offset"]
    if recipe.azimuth_deg is not None:
        return wrap(recipe.azimuth_deg)
    if recipe.direction not in by_rule:
        raise RecipeError(f"The {recipe.direction} direction needs the azimuths of both horizontal channels.")
    return by_rule[recipe.direction]
