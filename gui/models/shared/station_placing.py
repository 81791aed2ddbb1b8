"""Gives the study's records the coordinates of its station table, whenever either arrives."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from PySide6.QtCore import QObject
from PySide6.QtGui import QUndoStack

from engine.study.entry import Entry
from engine.study.stations.station_table import StationTable, place, table_remarks
from gui.models.shared.entries import Records
from gui.models.shared.notices import Notices
from gui.models.shared.number_words import counted
from gui.models.shared.study_values import StudyValue


class StationPlacing(QObject):
    def __init__(
        self,
        table: StudyValue[StationTable | None],
        records: Records,
        undo: QUndoStack,
        notices: Notices,
        relabel: Callable[[str, Sequence[Entry]], None],
    ) -> None:
        super().__init__(table)
        self._table, self._records, self._undo, self._notices = table, records, undo, notices
        self._relabel = relabel
        self._added = range(0)
        self._doubts: list[str] = []
        records.about_to_add.connect(lambda first, last: setattr(self, "_added", range(first, last + 1)))
        records.added.connect(self._place_added)

    def use(self, table: StationTable | None) -> None:
        """One undo step. Positions that came from the table before give way; typed ones and headers' stay."""
        old = self._table.value
        answers = [place(table, _unplaced(old, entry)) for entry in self._records]
        moved = [new for entry, (new, _) in zip(self._records, answers, strict=True) if new != entry]
        if table != old or moved:
            text = "Forget the station table" if table is None else f"Open {table.name}"
            self._undo.beginMacro(text)
            self._table.set(table)
            self._relabel(text, moved)
            self._undo.endMacro()
        if table is None:
            return
        placed = sum(entry.latitude_deg is not None for entry in moved)
        took = f" {counted(placed, 'record')} took coordinates from it." if self._records else ""
        self._notices.info(f"{table.name} holds {counted(len(table.stations), 'station')}.{took}")
        # A table of a whole network names many stations that have no record, which is no fault.
        unread = table_remarks(table, None)
        self._warn([*unread, *(doubt for _, doubts in answers for doubt in doubts)])

    def report_doubts(self) -> None:
        """Those about the records opened since the last call."""
        self._warn(self._doubts)
        self._doubts = []

    def _place_added(self) -> None:
        for row in self._added if self._table.value else ():
            entry, doubts = place(self._table.value, self._records.at(row))
            self._records.put(entry)
            self._doubts += doubts

    def _warn(self, doubts: Sequence[str]) -> None:
        if doubts:
            self._notices.warn("\n".join(dict.fromkeys(doubts)))


def _unplaced(table: StationTable | None, entry: Entry) -> Entry:
    """The entry without its position, if that is the one that the table gave it."""
    overrides = replace(entry.source.overrides, latitude_deg=None, longitude_deg=None)
    bare = replace(
        entry, source=replace(entry.source, overrides=overrides), latitude_deg=None, longitude_deg=None
    )
    from_table = overrides != entry.source.overrides and place(table, bare)[0].source == entry.source
    return bare if from_table else entry
