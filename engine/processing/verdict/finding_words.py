"""The words for a finding, the same wherever it is shown."""

from collections.abc import Callable
from typing import NamedTuple

from engine.processing.verdict.offset_bounds import GROUPS, OffsetBounds
from engine.processing.verdict.quality import Quality


class FindingWords(NamedTuple):
    label: str
    """For a cell or a pill, in lower case."""
    sentence: str


def in_cm(size_cm: float) -> str:
    return f"{round(size_cm, 1 if abs(size_cm) < 10 else 0):g} cm"


def finding_words(quality: Quality, length: Callable[[float], str] = in_cm) -> FindingWords:
    """`length` writes a size in cm with its unit."""
    if quality.finding is None or quality.negligible_cm is None:
        return FindingWords("not judged", "These numbers were stored without a finding; process them again.")
    least = length(quality.negligible_cm)
    if quality.finding == "no fling":
        return FindingWords("no fling", f"The whole range of the offset is within {least}.")
    both = zip(GROUPS, (quality.horizontal_size_cm, quality.vertical_size_cm), strict=True)
    sizes = {group: size for group, size in both if size and size[1] > quality.negligible_cm}
    if quality.finding == "fling":
        moved = [group for group, (low, _) in sizes.items() if low >= quality.negligible_cm]
        ways = " and ".join(f"{group}ly" for group in moved)
        label = "vertical fling" if moved == ["vertical"] else "fling"
        return FindingWords(label, f"The ground moved {ways} for good, by more than {least}.")
    if not sizes:
        return FindingWords("unresolved", "The record cannot tell whether the ground moved for good.")
    most = length(max(high for _, high in sizes.values()))
    return FindingWords("unresolved", f"The offset may be negligible, or as much as {most}.")


def why_unresolved(bounds: OffsetBounds) -> str:
    """The reason in the verdict of a record whose samples could have told."""
    open_ended = [
        _range_words(group, bounds)
        for group, size in bounds.sizes_cm.items()
        if size and size[1] > bounds.negligible_cm
    ]
    if not open_ended:
        return "The channels show no offset that matters, but the ground may have moved where there is none."
    return f"A fling is neither shown nor ruled out: {' and '.join(open_ended)}."


def why_no_step(group: str, bounds: OffsetBounds) -> str:
    """Ends "No step is fitted: …"; empty if there is a fling to fit."""
    size = bounds.sizes_cm[group]
    if size is None:
        return "the record gives no usable offset"
    if size[1] <= bounds.negligible_cm:
        return f"the whole range of the offset is within {in_cm(bounds.negligible_cm)}"
    return "" if bounds.has_step(group) else f"it is unresolved, as {_range_words(group, bounds)}"


def _range_words(group: str, bounds: OffsetBounds) -> str:
    low, high = bounds.sizes_cm[group] or (0.0, 0.0)
    return f"the {group} offset may be anything from {in_cm(low) if low else 'zero'} to {in_cm(high)}"
