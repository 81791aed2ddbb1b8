"""Baseline correction that keeps the permanent offset."""

from engine.baseline.auto import estimate_offset
from engine.baseline.methods import METHOD_DESCRIPTIONS, METHOD_LABELS, compare_methods, correct
from engine.baseline.processed import as_processed, looks_filtered, returns_to_rest
from engine.baseline.tail import settled_offset
from engine.baseline.windows import find_windows

__all__ = [
    "METHOD_DESCRIPTIONS",
    "METHOD_LABELS",
    "as_processed",
    "compare_methods",
    "correct",
    "estimate_offset",
    "find_windows",
    "looks_filtered",
    "returns_to_rest",
    "settled_offset",
]
