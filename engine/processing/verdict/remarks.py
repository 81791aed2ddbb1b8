"""Weighs the remarks on a result against its finding, to give the verdict."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from engine.processing.verdict.finding_words import why_unresolved
from engine.processing.verdict.offset_bounds import OffsetBounds
from engine.processing.verdict.quality import Evidence, Quality, Status, shown_span

ALLOWED_FOR = 0.0
OFFSET_PER_SHAKING_S2 = 0.25
"""A rough measure of the offset (cm) that can go with each cm/s² of shaking."""


@dataclass(frozen=True)
class Remark:
    text: str
    evidence: Evidence = field(default_factory=Evidence)
    error_cm: float = math.inf
    """How far its cause could move the offset, beyond what the range allows for."""
    blinds: bool = False
    """Whether it leaves the samples with nothing to say of the offset."""
    unusable: bool = False


def is_blind(remarks: Iterable[Remark]) -> bool:
    return any(remark.blinds or remark.unusable for remark in remarks)


def weigh(remarks: Iterable[Remark], bounds: OffsetBounds) -> Quality:
    """Good if there is a finding, and no remark could overturn it."""
    remarks, slack_cm = list(dict.fromkeys(remarks)), bounds.slack_cm
    if bounds.finding == "unresolved" and not bounds.blind:
        remarks.insert(0, Remark(why_unresolved(bounds), Evidence("displacement")))
    remarks.sort(key=lambda remark: (not remark.unusable, not remark.blinds, remark.error_cm <= slack_cm))
    evidence = tuple(replace(remark.evidence, lowers=remark.error_cm > slack_cm) for remark in remarks)
    status: Status = "check" if any(each.lowers for each in evidence) else "good"
    return Quality(
        "unusable" if any(remark.unusable for remark in remarks) else status,
        tuple(remark.text for remark in remarks),
        bounds.finding,
        evidence,
        bounds.negligible_cm,
        *(size and shown_span(*size) for size in bounds.sizes_cm.values()),
    )
