"""How far a record's permanent displacement can be trusted."""

from dataclasses import dataclass
from typing import Literal

Status = Literal["good", "check", "unusable"]


@dataclass(frozen=True)
class Quality:
    status: Status
    reasons: tuple[str, ...] = ()
    """Whole sentences in plain words."""
