"""Decisions and notes. A decision moves on to the next record that has none, so none is skipped."""

from collections.abc import Callable

from PySide6.QtCore import QObject, QTimer, Signal

from engine.study.entry import Entry, Review
from gui.models.browser.record_states import is_quiet, is_to_do
from gui.models.browser.record_table import ListedRecords
from gui.models.session import Session
from gui.models.shared.notices import Notice
from gui.models.shared.number_words import counted

_VERBS = {"accepted": "Accept", "flagged": "Flag", "rejected": "Reject", "unreviewed": "Clear the review of"}
_AFTERTHOUGHT_MS = 5000
"""For this long after a flag or a rejection, a note is taken to give its reason."""


class ReviewQueue(QObject):
    note_target_changed = Signal()

    def __init__(
        self, session: Session, listed: ListedRecords, chosen: Callable[[], list[Entry]], parent: QObject
    ) -> None:
        super().__init__(parent)
        self._session, self._listed, self._chosen = session, listed, chosen
        self._just_doubted: str | None = None
        self._resume_at: str | None = None
        self._withdrawal: tuple[Notice, str] | None = None
        self._afterthought = QTimer(self, singleShot=True, interval=_AFTERTHOUGHT_MS)
        self._afterthought.timeout.connect(self._forget_decision)
        session.current.selected.connect(self._forget_decision)
        session.current.selected.connect(lambda: setattr(self, "_resume_at", None))
        session.undo.indexChanged.connect(self._forget_decision)
        session.records.acceptance_withdrawn.connect(self._report_withdrawal)
        session.records.entry_changed.connect(self._retract_withdrawal)

    @property
    def quiet(self) -> list[Entry]:
        return [entry for entry in self._listed.entries() if is_quiet(entry)]

    @property
    def note_target(self) -> Entry | None:
        """The record that a note begun at this moment would go to."""
        return self._session.records.get(self._just_doubted) or self._session.current.entry

    def next_to_do(self, after_row: int) -> str | None:
        """The id of the first listed record past a row that has no decision, going round from the top."""
        count = self._listed.rowCount()
        ahead = (self._listed.entry_at((after_row + step) % count) for step in range(1, count + 1))
        return next((entry.id for entry in ahead if is_to_do(entry)), None)

    def decide(self, decision: Review) -> None:
        """Decides on the chosen records and moves on. A decision acknowledges what had changed."""
        self._session.current.leaving.emit()
        selected = self._chosen()
        chosen = [entry for entry in selected if decision != "accepted" or entry.failure is None]
        if len(chosen) < len(selected):
            barren = _name([entry for entry in selected if entry.failure is not None])
            self._session.notices.warn(f"{barren} gave no numbers, so there is nothing to accept.")
        if not chosen:
            return
        changes = {"review": decision} | ({} if decision == "unreviewed" else {"notices": ()})
        self._session.edit(f"{_VERBS[decision]} {_name(chosen)}", {entry.id: changes for entry in chosen})
        if decision == "unreviewed":
            return
        self._move_on(chosen[-1].id)
        if decision != "accepted" and len(chosen) == 1:
            self._just_doubted = chosen[0].id
            self._afterthought.start()
            self.note_target_changed.emit()

    def accept_quiet(self) -> None:
        self._session.current.leaving.emit()
        quiet, shown = self.quiet, self._session.current.entry
        if not quiet:
            self._session.notices.info("No listed record is good, without a fling, and still to do.")
            return
        name = counted(len(quiet), "quiet record")
        self._session.edit(f"Accept {name}", {entry.id: {"review": "accepted"} for entry in quiet})
        self._session.notices.info(f"Accepted {name}: good, with no fling. Ctrl+Z takes that back.")
        if shown is not None and shown in quiet:
            self._move_on(shown.id)

    def go_to_next(self) -> None:
        shown = self._session.current.entry
        self._move_on(shown.id if shown else "")

    def begin_note(self) -> None:
        """Brings the note's record back on show, so that nobody writes on a record they cannot see."""
        target, shown = self.note_target, self._session.current.entry
        self._resume_at = None
        if target is not None and shown is not None and target.id != shown.id:
            self._session.show_record(target.id)
            self._resume_at = shown.id

    def end_note(self) -> None:
        entry_id, self._resume_at = self._resume_at, None
        if entry_id is not None:
            self._session.show_record(entry_id)

    def _move_on(self, from_id: str) -> None:
        if following := self.next_to_do(self._listed.row_of(from_id)):
            self._session.show_record(following)
            return
        hidden = sum(map(is_to_do, self._session.records))
        rest = f" The filter hides {counted(hidden, 'record')} still to do." if hidden else ""
        self._session.notices.info(f"Every listed record is reviewed.{rest}")

    def _forget_decision(self) -> None:
        if self._just_doubted is not None:
            self._just_doubted = None
            self.note_target_changed.emit()

    def _report_withdrawal(self, entries: list[Entry]) -> None:
        verb = "is" if len(entries) == 1 else "are"
        text = f"{_name(entries)} {verb} no longer accepted: the edit changes the numbers."
        self._withdrawal = Notice("info", text), entries[0].id
        self._session.notices.post(self._withdrawal[0])

    def _retract_withdrawal(self, entry_id: str) -> None:
        """An undo, or a second acceptance, makes it untrue."""
        if self._withdrawal is not None and self._withdrawal[1] == entry_id:
            entry = self._session.records.get(entry_id)
            if entry is not None and entry.review == "accepted":
                self._session.notices.withdraw(self._withdrawal[0])
                self._withdrawal = None


def _name(entries: list[Entry]) -> str:
    return entries[0].title if len(entries) == 1 else counted(len(entries), "record")
