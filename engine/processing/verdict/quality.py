"""What was found in a record, and how far it can be trusted."""

from dataclasses import dataclass
from typing import Literal

from engine.motion.aligned import Span
from engine.motion.traces import Quantity

Status = Literal["good", "check", "unusable"]
Finding = Literal["fling", "no fling", "unresolved"]
Component = Literal["east", "north", "up", "horizontal"]


@dataclass(frozen=True)
class Evidence:
    """Where a reason shows in the traces."""

    quantity: Quantity | None = None
    """None if no plot shows it, as with a warning about the file."""
    component: Component | None = None
    """None for all of them."""
    span_s: Span | None = None
    """On the result's time axis; None for the whole record."""
    motion: Literal["raw", "corrected", "dynamic"] = "corrected"
    lowers: bool = False
    """Whether the reason lowers the verdict; if not, it is only worth knowing."""


@dataclass(frozen=True)
class Quality:
    status: Status
    """Whether the finding can be relied on."""
    reasons: tuple[str, ...] = ()
    """Whole sentences in plain words, the gravest first. A good record may have some."""
    finding: Finding | None = None
    """None, like the fields below, only in numbers that were stored without one."""
    evidence: tuple[Evidence, ...] = ()
    """One for each reason."""
    negligible_cm: float | None = None
    """The size up to which an offset is no fling."""
    horizontal_size_cm: Span | None = None
    """The least and the most that the ground may have moved; None where the record cannot tell."""
    vertical_size_cm: Span | None = None


def shown_span(low: float, high: float) -> Span:
    """Rounded, so that another machine's last digits do not make another verdict."""
    return round(float(low), 2), round(float(high), 2)
