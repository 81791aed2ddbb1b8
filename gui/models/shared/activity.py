"""The slow work that the status bar shows and can cancel."""

from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtCore import QObject, Signal

from gui.models.shared.jobs import Job

EXPORTING, REPORTING = "Exporting", "Writing the report"
"""Work that quitting would leave half done."""


@dataclass(eq=False)
class Task:
    label: str
    cancel: Callable[[], None]
    done: int = 0
    total: int = 0


class Activity(QObject):
    changed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._busy: list[Task] = []

    @property
    def task(self) -> Task | None:
        """The most recently started one still at work."""
        return self._busy[-1] if self._busy else None

    @property
    def labels(self) -> list[str]:
        return [task.label for task in self._busy]

    def watch(self, job: Job, label: str, cancel: Callable[[], None]) -> None:
        task = Task(label, cancel)
        # An earlier listener may have started the job again, so the signal's value can be stale.
        job.busy_changed.connect(lambda _: self._set_busy(task, job.busy))
        job.progressed.connect(lambda done, total: self._advance(task, done, total))

    def _set_busy(self, task: Task, busy: bool) -> None:
        task.done = task.total = 0
        self._busy = [other for other in self._busy if other is not task] + ([task] if busy else [])
        self.changed.emit()

    def _advance(self, task: Task, done: int, total: int) -> None:
        task.done, task.total = done, total
        self.changed.emit()
