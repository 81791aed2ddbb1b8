"""The record on show, and the edits to its recipe."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from engine.errors import RecipeError
from engine.processing.recipe import Recipe, revised
from engine.processing.result import Result
from engine.processing.summary import Summary, summarize
from engine.study.entry import Entry
from gui.models.records.processing import Outcome, Processor
from gui.models.records.sparklines import Evaluated
from gui.models.shared.commands import Changes
from gui.models.shared.entries import Records
from gui.models.shared.jobs import Job
from gui.models.shared.notices import Notices

_PAUSE_MS = 200
_DRAWING_MS = 50
"""Work on the neighbours waits this long, or it would slow the drawing of the record on show."""


class CurrentRecord(QObject):
    """Views edit with `edit`, or with `drag` and then `end_drag`; either is one undo step.

    Changes map a recipe's field to its value, such as {"baseline.method": "iwan"}.
    """

    leaving = Signal()
    """The record is about to be decided on or left, so what is half typed should be handed in."""
    requested = Signal()
    """The result on show no longer answers to the recipe; `changed` follows when one does."""
    selected = Signal()
    """Another record, or none, is on show."""
    changed = Signal()
    """`result`, `summary` or `error` changed."""
    evaluated = Signal(Entry, Entry)
    """An entry as it was sent to be processed, and as it came back."""

    def __init__(
        self, records: Records, notices: Notices, commit: Callable[[str, str, Recipe], None], parent: QObject
    ) -> None:
        super().__init__(parent)
        self.result: Result | None = None
        self._summary: Summary | None = None
        self.error = ""
        self._records, self._notices, self._commit = records, notices, commit
        self._id: str | None = None
        self._neighbours: Sequence[str] = ()
        self._draft: Recipe | None = None
        self._drag_is_stray = False
        """The mouse still holds a handle that it took on another record."""
        self._requested: object = None
        self._processor = Processor()
        self._job, self._ahead = Job(self), Job(self)
        self._paused = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._paused.timeout.connect(lambda: self._preview())
        self._drawn = QTimer(self, singleShot=True, interval=_DRAWING_MS)
        self._drawn.timeout.connect(self._prepare_neighbours)
        records.entry_changed.connect(self._follow_entry)
        records.was_reset.connect(self._follow_reset)

    @property
    def entry(self) -> Entry | None:
        return self._records.get(self._id)

    @property
    def summary(self) -> Summary | None:
        """Of `result`. Most frames of a drag are never asked for theirs."""
        if self._summary is None and self.result is not None:
            self._summary = summarize(self.result)
        return self._summary

    @property
    def recipe(self) -> Recipe:
        """The newest recipe, which the result may not have caught up with."""
        entry = self.entry
        return self._draft or (Recipe() if entry is None else entry.recipe)

    @property
    def dragging(self) -> bool:
        return self._draft is not None

    def select(self, entry_id: str | None, neighbours: Sequence[str] = ()) -> None:
        """Shows a record, then prepares those that the user is likely to step to."""
        self._neighbours = neighbours
        if entry_id == self._id:
            self._drawn.start()
            return
        if self.entry is not None and entry_id is not None:
            self.leaving.emit()
        self._drag_is_stray = self.dragging
        self._id, self._draft = entry_id, None
        self._processor.keep_only([each for each in map(self._records.get, (entry_id, *neighbours)) if each])
        self.reload()
        self.selected.emit()

    def reload(self) -> None:
        self._job.cancel()
        self._requested = None
        self._publish(None, None, "")
        self._request()

    def forget_files(self) -> None:
        """Reads from disk again, for when the files may have changed."""
        self._processor = Processor()
        self.reload()

    def edit(self, text: str, changes: Changes) -> None:
        try:
            self.apply(text, revised(self.recipe, changes))
        except RecipeError as error:
            self._notices.warn(str(error))
            # Controls go back to the values in force.
            self.changed.emit()

    def apply(self, text: str, recipe: Recipe) -> None:
        entry, self._draft = self.entry, None
        if entry is not None and recipe != entry.recipe:
            self._commit(text, entry.id, recipe)
        self._request()

    def drag(self, changes: Changes) -> None:
        if self.result is not None and not self._drag_is_stray:
            # A handle may pass through impossible values on its way.
            with suppress(RecipeError):
                self._draft = revised(self.recipe, changes)
                self._request()

    def end_drag(self, text: str) -> None:
        self._drag_is_stray = False
        if self._draft is None:
            self.changed.emit()
        else:
            self.apply(text, self._draft)

    def _follow_entry(self, entry_id: str) -> None:
        if entry_id == self._id:
            self._request()

    def _follow_reset(self) -> None:
        if self.entry is None:
            self.select(None)
        else:
            self._request()

    def _request(self) -> None:
        entry = self.entry
        if entry is None or self._requested == (entry.source, self.recipe, self.dragging):
            return
        self._requested = (entry.source, self.recipe, self.dragging)
        if self._draft is None:
            self.requested.emit()
            work = partial(self._processor.evaluate, entry)
            self._job.submit(
                lambda _: work(), partial(self._arrive, entry), partial(self._publish, None, None)
            )
        else:
            self._paused.start()
            self._preview(exact=False)

    def _preview(self, *, exact: bool = True) -> None:
        """A sketch while the mouse moves, and the exact result when it rests."""
        entry = self.entry
        if entry is not None and self._draft is not None:
            preview = partial(self._processor.preview, entry, self._draft, exact=exact)
            self._job.submit(
                lambda _: preview(), lambda result: self._publish(result, None, ""), lambda _: None
            )

    def _arrive(self, sent: Entry, outcome: Outcome) -> None:
        entry = outcome.evaluated.entry
        self._announce([(sent, outcome.evaluated)])
        self._publish(outcome.result, entry.summary, "" if entry.failure is None else entry.failure.message)
        if not self._job.busy:
            self._drawn.start()

    def _publish(self, result: Result | None, summary: Summary | None, error: str) -> None:
        self.result, self._summary, self.error = result, summary, error
        self.changed.emit()

    def _prepare_neighbours(self) -> None:
        """Only once the record on show has arrived, since a long one leaves no room for them."""
        if self.result is None and self._job.busy:
            return
        entries = [entry for entry in map(self._records.get, self._neighbours) if entry is not None]
        self._ahead.restart(partial(self._processor.prepare, entries), self._announce, lambda _: None)

    def _announce(self, pairs: list[tuple[Entry, Evaluated]]) -> None:
        for sent, (evaluated, sparkline) in pairs:
            self._records.keep_sparkline(sent, sparkline)
            self.evaluated.emit(sent, evaluated)
