"""Reads accelerograms from agency files, plain tables, folders and archives."""

from importlib import import_module
from typing import TYPE_CHECKING

from engine.formats.finding.file_names import disk_path, with_disk_path
from engine.formats.source import Failure, ImportOptions, Listing, Overrides, Source

if TYPE_CHECKING:
    from engine.formats.reading import load, read_records, scan

__all__ = [
    "Failure",
    "ImportOptions",
    "Listing",
    "Overrides",
    "Source",
    "disk_path",
    "load",
    "read_records",
    "scan",
    "with_disk_path",
]


def __getattr__(name: str) -> object:
    """The readers are imported on first use, so that the window opens without them."""
    if name in ("load", "read_records", "scan"):
        return getattr(import_module("engine.formats.reading"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
