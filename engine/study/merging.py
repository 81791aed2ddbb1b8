"""Joins two studies that grew from one, as when two windows save to the same file."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, TypeVar

from engine.formats.source import Source
from engine.study.entry import Entry
from engine.study.study import Study

T = TypeVar("T")
Side = Literal["ours", "theirs"]

_ACCEPTED_OTHERWISE = "It was accepted in one window while its processing was changed in another."


@dataclass(frozen=True)
class Conflict:
    """Both sides changed one thing, differently."""

    entry: Entry | None = field(compare=False)
    what: str
    """Of an entry: "source", "recipe", "review", or "record" if one side removed it. Of the study: "fault",
    "references" or the name of an input."""
    ours: Any = field(hash=False)
    theirs: Any = field(hash=False)
    entry_id: str = ""


def merged(
    base: Study, ours: Study, theirs: Study, choices: Mapping[Conflict, Side] | None = None
) -> tuple[Study, list[Conflict]]:
    """Every change that either side made to `base`, and the conflicts that `choices` leaves open.

    Those keep our value. Two notes on one record are both kept. An acceptance stands only with the source and
    recipe that were accepted.
    """
    merge = _Merge(choices or {})
    inputs = {
        name: merge.value(None, name, base.inputs.get(name), ours.inputs.get(name), theirs.inputs.get(name))
        for name in {**ours.inputs, **theirs.inputs}
    }
    study = replace(
        ours,
        entries=tuple(filter(None, (merge.entry(*each) for each in _matched(base, ours, theirs)))),
        fault=merge.value(None, "fault", base.fault, ours.fault, theirs.fault),
        references=merge.value(None, "references", base.references, ours.references, theirs.references),
        inputs={name: value for name, value in inputs.items() if value is not None},
    )
    return study, merge.open


class _Merge:
    def __init__(self, choices: Mapping[Conflict, Side]) -> None:
        self.open: list[Conflict] = []
        self._choices = choices

    def value(self, entry: Entry | None, what: str, base: T, ours: T, theirs: T) -> T:
        if theirs in (base, ours):
            return ours
        if ours == base:
            return theirs
        conflict = Conflict(entry, what, ours, theirs, entry.id if entry else "")
        if conflict not in self._choices:
            self.open.append(conflict)
        return theirs if self._choices.get(conflict) == "theirs" else ours

    def entry(self, base: Entry | None, ours: Entry | None, theirs: Entry | None) -> Entry | None:
        if ours is None or theirs is None:
            left = ours or theirs
            return left if self.value(left, "record", _work(base), _work(ours), _work(theirs)) else None
        base = base or _untouched(ours)
        source = self.value(ours, "source", base.source, ours.source, theirs.source)
        recipe = self.value(ours, "recipe", base.recipe, ours.recipe, theirs.recipe)
        review = self.value(ours, "review", base.review, ours.review, theirs.review)
        processed = replace(ours, source=source, recipe=recipe, summary=None)
        alike = [side for side in (ours, theirs) if _processing(side) == _processing(processed)]
        # The numbers go with the decision, so that it is checked against those it was made on.
        alike.sort(key=lambda side: (side.review != review, side.summary is None))
        entry = replace(
            alike[0] if alike else processed,
            id=ours.id,
            source=source,
            review=review,
            note=_both_notes(base.note, ours.note, theirs.note),
        )
        if review == "accepted" and not any(side.review == review for side in alike):
            return replace(entry, review="unreviewed", notices=(*entry.notices, _ACCEPTED_OTHERWISE))
        return entry


def _matched(
    base: Study, ours: Study, theirs: Study
) -> list[tuple[Entry | None, Entry | None, Entry | None]]:
    """By id or, for a record that each side opened for itself, by its files. Ours set the order."""
    known: dict[Hashable, str] = {}
    rows: dict[str, list[Entry | None]] = {}
    for side, study in ((1, ours), (0, base), (2, theirs)):
        own_ids = {entry.id for entry in study.entries}
        for entry in study.entries:
            twin = known.setdefault((entry.source.files, entry.source.key), entry.id)
            taken = entry.id in rows or twin in own_ids or rows[twin][side] is not None
            rows.setdefault(entry.id if taken else twin, [None, None, None])[side] = entry
    return [(old, mine, other) for old, mine, other in rows.values()]


def _work(entry: Entry | None) -> tuple[object, ...] | None:
    return None if entry is None else (entry.source, entry.recipe, entry.review, entry.note)


def _processing(entry: Entry) -> tuple[object, ...]:
    source = entry.source
    return source.options, source.overrides.azimuths_deg, entry.recipe


def _untouched(entry: Entry) -> Entry:
    source = Source(files=entry.source.files, key=entry.source.key)
    return Entry(source=source, station=entry.station)


def _both_notes(base: str, ours: str, theirs: str) -> str:
    if theirs == base:
        return ours
    if ours == base or ours in theirs:
        return theirs
    return ours if theirs in ours else f"{ours} | {theirs}"
