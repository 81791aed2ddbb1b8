"""Samples that a file marks as missing, or that stand in for missing ones."""

import re

import numpy as np

from engine.formats.finding.limits import check_length
from engine.formats.parsing.timebase import gap_warning
from engine.support.arrays import FloatArray
from engine.support.input_problems import FormatError

# Rows of nines, SAC's "undefined", and the ends of 32-bit integers.
_FILL_VALUE = re.compile(r"-?9{3,}(\.9+)?|-12345|-?214748364[78]")
_NEIGHBOURS = 20
_STANDS_OUT = 4.0
_MOST_RUNS_JUDGED = 200


def without_nulls(values: FloatArray, declared: float | None = None) -> FloatArray:
    """NaN in place of the file's declared null, and of a usual fill value that is the channel's extreme."""
    extremes = (float(np.fmin.reduce(values)), float(np.fmax.reduce(values))) if len(values) else ()
    suspects = {
        value for value in extremes if any(_FILL_VALUE.fullmatch(f"{value:.{digits}g}") for digits in (7, 10))
    }
    for null in suspects | ({declared} if declared else set()):
        at = values == null
        if at.any() and not at.all():
            others = values[~at]
            # Counts may pass through the null's value by chance; fractions do not.
            certain = null == declared and bool((others != others.round()).any())
            values = np.where(at if certain else _standing_out(values, at, null), np.nan, values)
    return values


def _standing_out(values: FloatArray, at: np.ndarray, null: float) -> np.ndarray:
    """The runs that are reached by a jump far larger than any step around them."""
    edges = np.flatnonzero(np.diff(at, prepend=False, append=False)).reshape(-1, 2)
    kept = np.where(at, np.nan, values)
    found = np.zeros(len(values), dtype=bool)
    votes = []
    for start, stop in edges[:_MOST_RUNS_JUDGED]:
        around = kept[max(start - _NEIGHBOURS, 0) : stop + _NEIGHBOURS]
        step = np.fmax.reduce(np.abs(np.diff(around)), initial=0)
        jump = np.fmin.reduce(np.abs(kept[[max(start - 1, 0), min(stop, len(kept) - 1)]] - null))
        votes.append(jump > _STANDS_OUT * step)
        found[start:stop] = votes[-1]
    return at if len(edges) > len(votes) and np.mean(votes) > 0.5 else found


def bridged(values: FloatArray, label: str, dt_s: float) -> tuple[FloatArray, tuple[str, ...]]:
    """With straight lines across NaN, and a warning if there was any."""
    absent = np.isnan(values)
    if not absent.any():
        return values, ()
    present = np.flatnonzero(~absent)
    if len(present) < len(values) / 2:
        raise FormatError(f"most samples of channel {label} are missing")
    filled = values.copy()
    filled[absent] = np.interp(np.flatnonzero(absent), present, values[present])
    return filled, (gap_warning(f"Channel {label}", int(absent.sum()) * dt_s, int(absent.argmax()) * dt_s),)


def end_to_end(pieces: list[tuple[int, FloatArray]], name: str) -> tuple[FloatArray, tuple[str, ...]]:
    """Each piece at its offset in samples, with NaN between them."""
    length = max(offset + len(piece) for offset, piece in pieces)
    check_length(length)
    values = np.full(length, np.nan)
    clash = False
    for offset, piece in pieces:
        stretch = values[offset : offset + len(piece)]
        clash = clash or bool((np.abs(stretch - piece) > 0).any())
        stretch[:] = piece
    return values, (f"{name} has overlapping pieces that disagree; the later ones were used.",) * clash
