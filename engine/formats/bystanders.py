"""Files that lie among records and plainly are none. A folder scan passes over them in silence."""

import re

from engine.formats.content import Content
from engine.formats.finding.file_names import base_name
from engine.formats.readers.plain import plain_table

_DOCUMENTS_AND_PICTURES = (b"%PDF", b"\x89PNG", b"\xff\xd8\xff", b"GIF8", b"II*\x00", b"MM\x00*", b"%!PS")
_OWN_FILES = re.compile(r".*\.flingstep(\.json)?|flatfile\.csv", re.IGNORECASE)
_CATALOGUES = re.compile(r"_?SearchResults.*\.csv|event\.json", re.IGNORECASE)
_NOTES = re.compile(r"(read_?me|licen[cs]e|copying|disclaimer).*|.*\.(md|rst|kml|svg)", re.IGNORECASE)


def is_catalogue(content: Content) -> bool:
    """What data centres add to a download: PEER's search results, or the earthquake's QuakeML."""
    return bool(_CATALOGUES.fullmatch(base_name(content.name))) or b"quakeml.org/xmlns" in content.data[:1000]


def is_bystander(content: Content) -> bool:
    """Asked only of files that no reader could use."""
    if _OWN_FILES.fullmatch(base_name(content.name)) or content.data.startswith(_DOCUMENTS_AND_PICTURES):
        return True
    return bool(_NOTES.fullmatch(base_name(content.name))) and not plain_table.detect(content)
