"""What the window does without for a very long record, so that it fits in a laptop's memory."""

from engine.errors import RecipeError
from engine.processing.result import Result

LONG_SAMPLES = 2_000_000


def is_long(result: Result | None) -> bool:
    return result is not None and result.untrimmed.npts > LONG_SAMPLES


def check_comparable(result: Result) -> None:
    """Raises RecipeError where several versions of the motion would not fit side by side."""
    if result.motion.npts > LONG_SAMPLES:
        raise RecipeError(
            f"This comparison takes at most {LONG_SAMPLES:,} samples, and {result.record.station} has "
            f"{result.motion.npts:,}. Trim it to the earthquake first, in Traces."
        )
