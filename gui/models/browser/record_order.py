"""The order of the list. It is worked out when the user sorts, and holds whatever changes afterwards."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from engine.study.entry import Entry
from gui.models.browser.earthquake_groups import EarthquakeGroups, Group
from gui.models.browser.record_columns import Column
from gui.models.browser.record_states import CONDITIONS, condition_of, doubt_rank, finding_of, offset_size_cm

BY_EARTHQUAKE, DOUBTFUL_FIRST, DESCENDING = "earthquake", "doubt", "-"
ORDERS = {
    BY_EARTHQUAKE: "By earthquake",
    DOUBTFUL_FIRST: "Doubtful first",
    "offset": "Largest offset first",
    "-pga": "Strongest shaking first",
    "distance": "Nearest the fault first",
    "title": "By station",
}
"""Any other order is the key of a column, after `DESCENDING` if it is reversed."""


class RecordOrder:
    def __init__(self, name: str, entries: Sequence[Entry], columns: Sequence[Column]) -> None:
        self.ids: list[str] = []
        self.groups: dict[str, Group] = {}
        """By entry id. Empty for an order that has no groups."""
        self._earthquakes, self._ranks = EarthquakeGroups(), dict[str, int]()
        self._late = Group("Opened since you sorted")
        column = next((each for each in columns if each.key == name.removeprefix(DESCENDING)), None)
        self.name = name if column or name in ORDERS else BY_EARTHQUAKE
        if self.name == BY_EARTHQUAKE:
            self.add(entries)
        elif column is not None:
            self.ids = _sorted(entries, column.value, reverse=name.startswith(DESCENDING))
        elif name == DOUBTFUL_FIRST:
            self.ids = _sorted(entries, doubt_rank)
            groups: dict[str, Group] = {}
            for entry in entries:
                title = _severity(entry)
                self.groups[entry.id] = groups.setdefault(title, Group(title))
        else:
            self.ids = _sorted(entries, lambda entry: -offset_size_cm(entry))

    def add(self, entries: Iterable[Entry]) -> None:
        """Newcomers join their earthquake, or else the end. A record that was removed keeps its place."""
        known = set(self.ids)
        for entry in entries:
            if entry.id in known:
                continue
            self.ids.append(entry.id)
            if self.name == BY_EARTHQUAKE:
                group = self.groups[entry.id] = self._earthquakes.place(entry)
                self._ranks[entry.id] = group.rank
            elif self.name == DOUBTFUL_FIRST:
                self.groups[entry.id] = self._late
        if self._ranks:
            self.ids.sort(key=self._ranks.__getitem__)


def _severity(entry: Entry) -> str:
    name = CONDITIONS[condition_of(entry)]
    return f"{name}, {finding_of(entry) or 'not judged'}" if name == "Good" else name


def _sorted(entries: Sequence[Entry], value: Callable[[Entry], Any], *, reverse: bool = False) -> list[str]:
    """Those with no value come last either way, and ST2 comes before ST10."""
    values = {entry.id: value(entry) for entry in entries}
    keys = {
        entry_id: re.sub(r"\d+", lambda digits: digits[0].zfill(12), each.casefold())
        if isinstance(each, str)
        else each
        for entry_id, each in values.items()
        if each not in (None, "")
    }
    return [*sorted(keys, key=keys.__getitem__, reverse=reverse), *(key for key in values if key not in keys)]
