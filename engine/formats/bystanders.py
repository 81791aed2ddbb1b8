"""Files that lie among records and plainly are none. A folder scan passes over them in silence."""

import csv
import re

from engine.formats.content import Content
from engine.formats.finding.file_names import base_name
from engine.formats.readers.plain import plain_table

_DOCUMENTS_AND_PICTURES = (b"%PDF", b"\x89PNG", b"\xff\xd8\xff", b"GIF8", b"II*\x00", b"MM\x00*", b"%!PS")
_OWN_FILES = re.compile(r".*\.flingstep(\.json)?|flatfile\.csv", re.IGNORECASE)
_CATALOGUES = re.compile(r"_?SearchResults.*\.csv|event\.json", re.IGNORECASE)
_LINES_JUDGED = 60
_PLACE_HEADINGS = re.compile(r"(?i)\W*(\w+_)?lat"), re.compile(r"(?i)\W*(\w+_)?lon")
_SAMPLE_HEADING = re.compile(r"(?i)\W*(t\b|time\W*(\(|$)|acc)")
# It has a letter, and is no measurement, date or missing value.
_NAME = re.compile(r"(?i)^(?!\W*(nan|n/?a)\W*$)(?!\s*[-+]?\d*[-.,:/]\d).{0,80}[^\W\d]")
_NOTES = re.compile(r"(read_?me|licen[cs]e|copying|disclaimer).*|.*\.(md|rst|kml|svg)", re.IGNORECASE)


def is_catalogue(content: Content) -> bool:
    """What data centres add to a download: PEER's search results, or the earthquake's QuakeML."""
    return bool(_CATALOGUES.fullmatch(base_name(content.name))) or b"quakeml.org/xmlns" in content.data[:1000]


def is_bystander(content: Content) -> bool:
    """Asked only of files that no reader could use."""
    if _OWN_FILES.fullmatch(base_name(content.name)) or content.data.startswith(_DOCUMENTS_AND_PICTURES):
        return True
    return bool(_NOTES.fullmatch(base_name(content.name))) and not plain_table.detect(content)


def is_list(content: Content) -> bool:
    """A table of stations, sites or files: places in its headings, or another name in each row.

    Asked only of files that no reader could use.
    """
    lines = [line for line in content.head.split("\n")[:_LINES_JUDGED] if line.strip() and line[0] != "#"]
    if len(lines) < 2:
        return False
    delimiter = max(",;\t|", key=lines[0].count)
    headings, *rows = (
        csv.reader(line.replace("\0", "") for line in lines)
        if delimiter == ","
        else (line.split(delimiter) for line in lines)
    )
    # The head may end inside a row.
    rows = rows[:-1] or rows
    if len(headings) < 2 or any(len(row) != len(headings) for row in rows):
        return False
    if any(_SAMPLE_HEADING.match(name) for name in headings):
        return False
    return all(any(place.match(name) for name in headings) for place in _PLACE_HEADINGS) or any(
        len(set(column)) > len(column) / 4 and all(map(_NAME.match, column))
        for column in zip(*rows, strict=True)
    )
