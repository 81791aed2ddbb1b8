"""Numbers and counts as the window writes them."""

NO_VALUE = "–"
DIRECTION_NAMES = {"east": "East", "north": "North", "h1": "H1", "h2": "H2", "up": "Up"}


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def significant(value: float | None, unit: str = "") -> str:
    """Three digits or more, for quantities that span decades."""
    if value is None:
        return NO_VALUE
    return measure(value, unit, sum(0 < abs(value) < limit for limit in (100, 10, 1, 0.1, 0.01)))


def measure(value: float | None, unit: str = "", decimals: int = 1) -> str:
    if value is None:
        return NO_VALUE
    # Adding zero turns the -0.0 of a rounded small negative into 0.0.
    digits = f"{round(value, decimals) + 0.0:.{decimals}f}".replace("-", "−")
    return f"{digits}{unit}" if unit in ("", "°") else f"{digits} {unit}"
