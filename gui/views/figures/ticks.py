"""Round numbers for axes and scales."""

import math

Ticks = list[tuple[float, str]]
"""Positions and their labels; "" for a minor tick."""


def round_below(value: float) -> float:
    """The largest of 1, 2 or 5 times a power of ten that is not above it."""
    decade = 10.0 ** math.floor(math.log10(value) + 1e-9)
    return decade * max(step for step in (1, 2, 5) if step * decade <= value * (1 + 1e-6))


def linear_ticks(low: float, high: float, most: float) -> Ticks:
    if not high > low:
        return []
    least = (high - low) / max(most, 4)
    step = next(each for factor in (1, 2, 2.5) if (each := round_below(factor * least)) >= 0.999 * least)
    decimals = max(-math.floor(math.log10(step) + 1e-9), 0)
    counts = range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
    return [(count * step, f"{count * step:.{decimals}f}".replace("-", "−")) for count in counts]


def log_ticks(low: float, high: float, most: float) -> Ticks:
    """The ends and positions are exponents. Labels stand at 1, 2 and 5 where there is room."""
    decades = high - low
    if decades < 0.7:
        return [(math.log10(at), text) for at, text in linear_ticks(10**low, 10**high, most) if at > 0]
    named, every = (1, 2, 5) if 3 * decades <= most else (1,), math.ceil(decades / max(most, 2))
    return [
        (at, f"{digit * 10.0**power:g}" if digit in named and power % every == 0 else "")
        for power in range(math.floor(low), math.ceil(high) + 1)
        for digit in range(1, 10 if decades < 7 else 2)
        if low - 1e-9 <= (at := power + math.log10(digit)) <= high + 1e-9
    ]
