"""Keeps the few records near the one on show read and processed. Runs off the interface thread."""

import threading
from collections.abc import Sequence
from dataclasses import dataclass, field

from engine.errors import FlingstepError
from engine.formats import Source
from engine.processing.recipe import Recipe
from engine.processing.result import Result
from engine.processing.sketch import Sketch
from engine.study.entry import Entry
from engine.study.evaluate import OpenSource, failed
from engine.support.progress import Progress
from gui.models.records.long_records import is_long
from gui.models.records.sparklines import Evaluated, with_sparkline


@dataclass(frozen=True)
class Outcome:
    evaluated: Evaluated
    result: Result | None


@dataclass(eq=False)
class _Slot:
    """Stepping to a record that is being prepared waits for it rather than start again."""

    lock: threading.Lock = field(default_factory=threading.Lock)
    opened: OpenSource | None = None
    exact: Result | None = None
    sketch: Sketch | None = None

    def open(self, source: Source) -> OpenSource:
        self.opened = self.opened or OpenSource(source)
        return self.opened


class Processor:
    def __init__(self) -> None:
        self._slots: dict[Source, _Slot] = {}

    def evaluate(self, entry: Entry) -> Outcome:
        slot = self._slots.setdefault(entry.source, _Slot())
        try:
            with slot.lock:
                evaluated, slot.exact = slot.open(entry.source).evaluate(entry)
                slot.sketch = None
                return Outcome(with_sparkline(evaluated, slot.exact), slot.exact)
        except FlingstepError as error:
            return Outcome(Evaluated(failed(entry, error)), None)

    def preview(self, entry: Entry, recipe: Recipe, *, exact: bool) -> Result:
        slot = self._slots.setdefault(entry.source, _Slot())
        with slot.lock:
            if exact or slot.exact is None:
                result = slot.exact = slot.open(entry.source).pipeline.run(recipe)
                slot.sketch = None
            else:
                slot.sketch = slot.sketch or Sketch(slot.exact)
                result = slot.sketch.run(recipe)
        return result

    def prepare(self, entries: Sequence[Entry], progress: Progress) -> list[tuple[Entry, Evaluated]]:
        pairs = []
        for done, entry in enumerate(entries):
            progress(done, len(entries))
            if any(is_long(slot.exact) for slot in list(self._slots.values())):
                break
            if entry.source not in self._slots and entry.failure is None:
                pairs.append((entry, self.evaluate(entry).evaluated))
        return pairs

    def keep_only(self, entries: Sequence[Entry]) -> None:
        """A long record is kept only if it is the first, which is on show."""
        sources = [entry.source for entry in entries]
        for source, slot in list(self._slots.items()):
            if source not in sources[: 1 if is_long(slot.exact) else None]:
                self._slots.pop(source, None)
