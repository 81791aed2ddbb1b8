"""What to export."""

import math
from dataclasses import dataclass
from typing import Literal, get_args

from engine.errors import RecipeError

Format = Literal["csv", "at2", "mseed", "sac", "opensees"]
MotionName = Literal["corrected", "fling", "dynamic"]
Orientation = Literal["east-north", "fling", "output"]
Unit = Literal["cm/s2", "m/s2", "g"]


@dataclass(frozen=True, kw_only=True)
class ExportOptions:
    formats: tuple[Format, ...] = ("csv",)
    motions: tuple[MotionName, ...] = ("corrected", "fling", "dynamic")
    orientation: Orientation | float = "east-north"
    """A rule, or the azimuth of the first horizontal in degrees."""
    units: Unit = "cm/s2"
    """AT2 is in g whatever is chosen, because the programs that read it assume so."""

    def __post_init__(self) -> None:
        for name, chosen, allowed in (
            ("format", self.formats, get_args(Format)),
            ("motion", self.motions, get_args(MotionName)),
            ("unit", (self.units,), get_args(Unit)),
        ):
            if not chosen or not set(chosen) <= set(allowed):
                raise RecipeError(f"Choose each export {name} from {', '.join(allowed)}.")
        rule = self.orientation
        if not (rule in get_args(Orientation) if isinstance(rule, str) else math.isfinite(rule)):
            raise RecipeError(f"The orientation is an azimuth, or one of {', '.join(get_args(Orientation))}.")
