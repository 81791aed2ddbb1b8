"""Corrections to a record's name, position and earthquake, which leave its samples and its review alone."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from PySide6.QtGui import QUndoCommand

from engine.study.entry import Entry
from gui.models.shared.entries import Records


class Relabel(QUndoCommand):
    """Takes the overrides, name, position and earthquake of the entries given."""

    def __init__(
        self, text: str, records: Records, labelled: Sequence[Entry], done: Callable[[list[str]], None]
    ) -> None:
        super().__init__(text)
        self._records, self._other, self._done = records, list(labelled), done

    def redo(self) -> None:
        self._swap()

    def undo(self) -> None:
        self._swap()

    def _swap(self) -> None:
        for place, other in enumerate(self._other):
            if (entry := self._records.get(other.id)) is not None:
                self._other[place] = entry
                self._records.put(
                    replace(
                        entry,
                        source=replace(entry.source, overrides=other.source.overrides),
                        station=other.station,
                        latitude_deg=other.latitude_deg,
                        longitude_deg=other.longitude_deg,
                        earthquake=other.earthquake,
                    )
                )
        self._done([entry.id for entry in self._other])
