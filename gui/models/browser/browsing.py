"""Which records are selected, stepping through them, and the decisions made on the way."""

from PySide6.QtCore import QItemSelectionModel, QObject, Qt

from engine.processing.recipe import general_part
from engine.study.entry import Entry, Review
from gui.models.browser.record_table import ListedRecords
from gui.models.session import Session
from gui.models.shared.wording import counted

_ONLY_THIS_ROW = QItemSelectionModel.SelectionFlag.ClearAndSelect | QItemSelectionModel.SelectionFlag.Rows
_VERBS = {"accepted": "Accept", "flagged": "Flag", "rejected": "Reject", "unreviewed": "Clear the review of"}


class Browsing(QObject):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.session = session
        self.listed = ListedRecords(session)
        self._last_row = 0
        self._rows_leaving = False
        # Qt moves the cursor off a row that leaves the list. A record that an edit takes out of the filter
        # has to stay on show, so these are connected before the selection model's own.
        self.listed.rowsAboutToBeRemoved.connect(lambda: setattr(self, "_rows_leaving", True))
        self.listed.rowsRemoved.connect(self._follow_record)
        self.selection = QItemSelectionModel(self.listed, self)
        self.selection.currentRowChanged.connect(self._follow_cursor)
        # Queued, because each view clears the selection as it hears of the reset.
        self.listed.modelReset.connect(self._follow_record, Qt.ConnectionType.QueuedConnection)
        session.record_requested.connect(self._go_to)
        session.opener.finished.connect(lambda _: self._follow_cursor())

    @property
    def chosen(self) -> list[Entry]:
        """The selected records in the order listed, or else the one on show."""
        spans = self.selection.selection()
        rows = {
            row for at in range(spans.count()) for row in range(spans.at(at).top(), spans.at(at).bottom() + 1)
        }
        shown = self.session.current.entry
        return [self.listed.entry_at(row) for row in sorted(rows)] or ([shown] if shown else [])

    def filter(self, text: str, kind: str) -> None:
        self._rows_leaving = True
        self.listed.show_only(text, kind)
        self._follow_record()
        if not self.selection.hasSelection():
            self._select_row(0)

    def step(self, rows: int) -> None:
        row = self._shown_row()
        self._select_row(row + rows if row >= 0 else self._last_row + min(rows, 0))

    def review(self, decision: Review) -> None:
        """Decides on the chosen records and moves on. A decision acknowledges what had changed."""
        chosen = self.chosen
        if not chosen:
            return
        following = self.listed.row_of(chosen[-1].id) + 1 or self._last_row
        after = self.listed.entry_at(following).id if following < self.listed.rowCount() else None
        name = chosen[0].title if len(chosen) == 1 else counted(len(chosen), "record")
        changes = {"review": decision} | ({} if decision == "unreviewed" else {"notices": ()})
        self.session.edit(f"{_VERBS[decision]} {name}", {entry.id: changes for entry in chosen})
        if after is not None and decision != "unreviewed":
            self._go_to(after)

    def apply_recipe(self) -> None:
        """Gives the other selected records the recipe on show, and takes back their reviews."""
        shown = self.session.current.entry
        others = [entry for entry in self.chosen if entry is not shown and entry.format]
        if shown is None or not others:
            self.session.notices.info("Select the records with Shift or Ctrl, and the one to copy from last.")
            return
        recipe = general_part(shown.recipe)
        self.session.edit(
            f"Apply the recipe of {shown.title}",
            {
                entry.id: {"recipe": recipe, "review": "unreviewed"}
                for entry in others
                if entry.recipe != recipe
            },
        )
        left_out = "" if recipe == shown.recipe else ", without its own times, amplitudes and offsets"
        self.session.notices.info(
            f"{counted(len(others), 'record')} took the recipe of {shown.title}{left_out}."
        )

    def remove(self) -> None:
        self.session.remove([entry.id for entry in self.chosen])

    def _shown_row(self) -> int:
        shown = self.session.current.entry
        return -1 if shown is None else self.listed.row_of(shown.id)

    def _go_to(self, entry_id: str) -> None:
        if (row := self.listed.row_of(entry_id)) >= 0:
            self._select_row(row)
        else:
            self.selection.clear()

    def _select_row(self, row: int) -> None:
        if count := self.listed.rowCount():
            self.selection.setCurrentIndex(self.listed.index(min(max(row, 0), count - 1), 1), _ONLY_THIS_ROW)
            self._follow_cursor()

    def _follow_cursor(self) -> None:
        row = self.selection.currentIndex().row()
        if row < 0 or self._rows_leaving:
            return
        self._last_row = row
        near = [other for other in (row + 1, row - 1, row + 2) if 0 <= other < self.listed.rowCount()]
        self.session.current.select(
            self.listed.entry_at(row).id, [self.listed.entry_at(at).id for at in near]
        )

    def _follow_record(self) -> None:
        self._rows_leaving = False
        row = self._shown_row()
        if self.session.current.entry is None:
            self._select_row(self._last_row)
        elif row < 0:
            self.selection.clear()
        elif row != self.selection.currentIndex().row():
            self._select_row(row)
