"""A record's displacement in a few points, for its row in the list. Workers import it: no Qt here."""

from typing import NamedTuple

import numpy as np

from engine.motion.rotation import rotation_to
from engine.processing.result import Result
from engine.study.entry import Entry
from engine.study.evaluate import evaluate

Sparkline = tuple[float, ...]
_BLOCKS = 40


class Evaluated(NamedTuple):
    entry: Entry
    sparkline: Sparkline | None = None


def sparkline(result: Result) -> Sparkline:
    """In cm, along the fling direction or up, whichever ends further out: each block's extremes, in order."""
    along, _, up = rotation_to(result.axis_deg)
    axis = up if abs(up @ result.offset_cm) > abs(along @ result.offset_cm) else along
    values = result.corrected_sum.along(axis).displacement
    blocks = np.array_split(values, min(_BLOCKS, len(values)))
    return tuple(float(block[at]) for block in blocks for at in sorted((block.argmin(), block.argmax())))


def with_sparkline(entry: Entry, result: Result | None) -> Evaluated:
    return Evaluated(entry, None if result is None else sparkline(result))


def evaluate_all(entries: list[Entry]) -> list[Evaluated]:
    return [with_sparkline(*evaluate(entry)) for entry in entries]
