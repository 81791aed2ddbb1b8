"""Tells which records belong to one earthquake: by its time, or else its name, or else their folder."""

import os
import sys
from dataclasses import dataclass, field
from datetime import datetime

from engine.formats.finding.file_names import base_name, folder_of
from engine.study.entry import Entry
from gui.models.browser.record_states import is_record
from gui.models.shared.folders import synthetic_folder

_SAME_ORIGIN_S = 70
"""Agencies differ by seconds, and some give the minute only."""
_SAME_SHAKING_S = 300
"""A recording starts up to this long before or after the origin, or another recording."""


@dataclass(eq=False)
class Group:
    """What a run of rows has in common."""

    title: str
    detail: str = ""


@dataclass(eq=False)
class EarthquakeGroup(Group):
    rank: int = 0
    folder: str = ""
    name: str = ""
    time_utc: datetime | None = None
    has_origin: bool = False
    magnitude: float | None = None
    folder_names: set[str] = field(default_factory=set)

    def holds(self, entry: Entry, folder: str) -> bool:
        origin = _origin(entry)
        time_utc = origin or entry.start_utc
        if time_utc is None or self.time_utc is None:
            return (
                time_utc is self.time_utc
                and _name(entry) == self.name
                and (bool(self.name) or folder == self.folder)
            )
        apart_s = abs((time_utc - self.time_utc).total_seconds())
        return apart_s <= (_SAME_ORIGIN_S if origin and self.has_origin else _SAME_SHAKING_S)

    def take(self, entry: Entry, folder: str) -> None:
        if not self.has_origin and (origin := _origin(entry)):
            self.time_utc, self.has_origin = origin, True
        elif not self.has_origin and self.time_utc and entry.start_utc:
            self.time_utc = min(self.time_utc, entry.start_utc)
        if self.magnitude is None and entry.earthquake is not None:
            self.magnitude = entry.earthquake.magnitude
        if folder != self.folder:
            self.folder = _common_folder(self.folder, folder)
        self.folder_names.add(base_name(folder))
        # Folders of one name in two places say more than the folder that holds them both.
        place = base_name(folder if len(self.folder_names) == 1 else self.folder) if self.folder else ""
        if self.time_utc is None:
            self.title, self.detail = (self.name, place) if self.name else (place or "Undated", "")
        else:
            size = "" if self.magnitude is None else f"  M {self.magnitude:.1f}"
            self.title, self.detail = f"{self.time_utc:%Y-%m-%d %H:%M}{size}", place


class EarthquakeGroups:
    def __init__(self) -> None:
        self._groups: list[EarthquakeGroup] = []
        self._unread = EarthquakeGroup("Files that could not be read", rank=sys.maxsize)

    def place(self, entry: Entry) -> EarthquakeGroup:
        """Groups rank in the order that they were opened in."""
        if not is_record(entry):
            return self._unread
        folder = _folder(entry)
        group = next((each for each in reversed(self._groups) if each.holds(entry, folder)), None)
        if group is None:
            time_utc = _origin(entry) or entry.start_utc
            group = EarthquakeGroup(
                "", rank=len(self._groups), folder=folder, name=_name(entry), time_utc=time_utc
            )
            self._groups.append(group)
        group.take(entry, folder)
        return group


def _origin(entry: Entry) -> datetime | None:
    return None if entry.earthquake is None else entry.earthquake.time_utc


def _name(entry: Entry) -> str:
    return "" if entry.earthquake is None else entry.earthquake.name or ""


def _folder(entry: Entry) -> str:
    """Synthetic records that the window made lie in a folder each, whose name says nothing."""
    folder, made = folder_of(entry.source.files[0]), str(synthetic_folder())
    return made if folder.startswith(made) else folder


def _common_folder(first: str, second: str) -> str:
    try:
        return os.path.commonpath([first, second])
    except ValueError:
        return ""
