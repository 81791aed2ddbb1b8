"""Processes, in the background, the records that have no numbers yet."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from engine.study.batch import run_batch
from engine.study.entry import Entry
from engine.study.evaluate import evaluated, failed
from engine.support.progress import Progress
from gui.models.records.current import CurrentRecord
from gui.models.shared.entries import Records
from gui.models.shared.jobs import Job


class Backlog(QObject):
    """Each record keeps its own recipe, so edits made by hand survive."""

    evaluated = Signal(Entry, Entry)
    """An entry as it was sent to be processed, and as it came back."""
    finished = Signal()
    """Every record has been processed, as was asked by `process_all`."""
    _arrived = Signal(Entry, Entry)

    def __init__(self, records: Records, current: CurrentRecord, opening: Job, parent: QObject) -> None:
        super().__init__(parent)
        self.job = Job(self)
        self._records, self._current, self._opening = records, current, opening
        self._paused = False
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._catch_up)
        self._arrived.connect(self.evaluated, Qt.ConnectionType.QueuedConnection)
        for signal in (records.changed, current.selected, opening.busy_changed, self.job.busy_changed):
            signal.connect(lambda *_: self._soon.start())
        records.added.connect(self._resume)

    def process_all(self) -> None:
        """Those that have numbers too, since their files may have changed."""
        self._paused = False
        entries = sorted((entry for entry in self._records if entry.format), key=lambda e: bool(e.summary))
        self.job.restart(partial(self._work, entries), lambda _: self.finished.emit())

    def pause(self) -> None:
        self._paused = True
        self.job.cancel()

    def _resume(self) -> None:
        self._paused = False

    def _catch_up(self) -> None:
        if self._paused or self.job.busy or self._opening.busy:
            return
        shown = self._current.entry
        waiting = [e for e in self._records if e.summary is None and e.failure is None and e is not shown]
        if waiting:
            self.job.submit(partial(self._work, waiting), lambda _: None, self._give_up)

    def _give_up(self, message: str) -> None:
        self._paused = True
        self.job.failed.emit(message)

    def _work(self, entries: Sequence[Entry], progress: Progress) -> None:
        for index, answer in run_batch(evaluated, entries, failed, progress=progress):
            self._arrived.emit(entries[index], answer)
