"""Numbers as people type them."""

import math


def typed_number(text: str, name: str, low: float = -math.inf, high: float = math.inf) -> float | None:
    """None for no text. Takes a decimal comma. Raises ValueError with a sentence for the user."""
    tidy = text.strip().replace(",", ".").replace("−", "-")
    if not tidy:
        return None
    try:
        value = float(tidy)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise ValueError(f"{name}: {text.strip()!r} is not a number.")
    if not low <= value <= high:
        raise ValueError(f"{name} must be from {low:g} to {high:g}.")
    return value
