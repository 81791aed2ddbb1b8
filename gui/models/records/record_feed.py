"""Keeps every core busy with records that are still being listed. Runs off the interface thread."""

import time
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait

from engine.study.entry import Entry
from engine.study.evaluate import failed
from engine.support.batch import WorkerProcesses, crash_cause, default_jobs, run_batch
from engine.support.progress import Progress
from gui.models.records.sparklines import Evaluated, evaluate_all

Deliver = Callable[[Entry, Evaluated], None]
_POLL_S = 0.05
_PER_TASK = 4
"""A worker idles while the window hands it a task, so it gets several records at once."""
_MANY = 10_000


class RecordFeed:
    def __init__(self) -> None:
        self.expects_more = False
        self._waiting: deque[Entry] = deque()
        self._total = self._done = 0

    def add(self, entries: Sequence[Entry], *, more: bool) -> None:
        self._total += len(entries)
        self._waiting.extend(entries)
        self.expects_more = more

    def work(self, deliver: Deliver, progress: Progress) -> None:
        while self.expects_more and default_jobs(self._total) == 1 < default_jobs(_MANY):
            # Too few so far to be worth starting a process for.
            progress(0, self._total)
            time.sleep(_POLL_S)
        most = default_jobs(_MANY if self.expects_more else self._total)
        if most == 1:
            self._work_here(deliver, progress)
        else:
            self._work_in_processes(most, deliver, progress)

    def _work_here(self, deliver: Deliver, progress: Progress) -> None:
        while self.expects_more or self._waiting:
            progress(self._done, self._total)
            tasks = [[self._waiting.popleft()] for _ in range(len(self._waiting))]
            if not tasks:
                time.sleep(_POLL_S)
            for index, (answer,) in run_batch(evaluate_all, tasks, _crashed, jobs=1):
                self._done += 1
                deliver(tasks[index][0], answer)
                progress(self._done, self._total)

    def _work_in_processes(self, most: int, deliver: Deliver, progress: Progress) -> None:
        running: dict[Future[list[Evaluated]], list[Entry]] = {}
        suspects: list[Entry] = []
        with WorkerProcesses(most) as workers:
            while self.expects_more or self._waiting or suspects or running:
                progress(self._done, self._total)
                while len(running) < self._width(most) and (suspects or self._waiting):
                    task = [suspects.pop()] if suspects else self._next_task(most)
                    running[workers.submit(evaluate_all, task)] = task
                if not running:
                    time.sleep(_POLL_S)
                for future in wait(running, _POLL_S, FIRST_COMPLETED).done:
                    task, error = running.pop(future), future.exception()
                    if isinstance(error, Exception) and len(task) > 1:
                        # One at a time, so that only the record to blame fails.
                        suspects += task
                        continue
                    answers = (
                        _crashed(task, crash_cause(error))
                        if isinstance(error, Exception)
                        else future.result()
                    )
                    self._done += len(task)
                    for entry, answer in zip(task, answers, strict=True):
                        deliver(entry, answer)

    def _width(self, most: int) -> int:
        """While files are being listed, one core is left to that."""
        return min(most - self.expects_more, default_jobs(self._total))

    def _next_task(self, workers: int) -> list[Entry]:
        count = min(max(len(self._waiting) // (2 * workers), 1), _PER_TASK)
        return [self._waiting.popleft() for _ in range(count)]


def _crashed(entries: list[Entry], cause: str) -> list[Evaluated]:
    return [Evaluated(failed(entry, cause)) for entry in entries]
