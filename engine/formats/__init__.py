"""Reads accelerograms from agency files, plain tables, folders and archives."""

from engine.formats.finding.file_names import disk_path, with_disk_path
from engine.formats.reading import load, read_records, scan
from engine.formats.source import Failure, ImportOptions, Listing, Overrides, Source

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
