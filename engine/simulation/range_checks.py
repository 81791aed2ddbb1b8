"""The simulator's error, and the range check behind most of its messages."""

import math

from engine.errors import FlingstepError


class SimulationError(FlingstepError, ValueError):
    """A model is impossible, or asks for more than can be computed."""


def check_range(name: str, value: float, low: float, high: float, hint: str = "") -> None:
    """Refuses NaN too. The hint names the likely mistake."""
    if not low <= value <= high or not math.isfinite(value):
        span = f"{low:g} or more" if high == math.inf else f"from {low:g} to {high:g}"
        raise SimulationError(f"{name} must be {span}, not {value:g}" + (f" ({hint})" if hint else ""))
