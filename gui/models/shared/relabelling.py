"""Corrections to a record's name, position and earthquake, which leave its samples and its review alone."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand

from engine.study.batch import run_batch
from engine.study.entry import Entry
from engine.study.evaluate import evaluated, failed
from engine.support.progress import Progress
from gui.models.shared.entries import Records
from gui.models.shared.jobs import Job


class Relabel(QUndoCommand):
    """Takes the overrides, name, position and earthquake of the entries given."""

    def __init__(
        self, text: str, records: Records, labelled: Sequence[Entry], rereader: "Rereader | None"
    ) -> None:
        super().__init__(text)
        self._records, self._other, self._rereader = records, list(labelled), rereader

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
        if self._rereader is not None:
            self._rereader.reread([entry.id for entry in self._other])


class Rereader(QObject):
    """Only its file knows what a record says once a correction is taken away."""

    evaluated = Signal(Entry, Entry)

    def __init__(self, records: Records, parent: QObject) -> None:
        super().__init__(parent)
        self.job = Job(self)
        self._records = records
        self._waiting: set[str] = set()

    def reread(self, entry_ids: Sequence[str]) -> None:
        self._waiting.update(entry_ids)
        entries = [entry for entry in self._records if entry.id in self._waiting]
        self.job.restart(partial(_evaluate, entries), partial(self._arrive, entries))

    def _arrive(self, sent: Sequence[Entry], answers: Mapping[int, Entry]) -> None:
        self._waiting.clear()
        for index, answer in answers.items():
            self.evaluated.emit(sent[index], answer)


def _evaluate(entries: Sequence[Entry], progress: Progress) -> dict[int, Entry]:
    return dict(run_batch(evaluated, entries, failed, progress=progress))
