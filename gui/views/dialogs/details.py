"""What the records' headers say, and corrections to them by hand."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFormLayout, QLayout, QLineEdit, QWidget

from engine.motion.record import Channel
from engine.study.entry import Entry
from gui.models.dialogs.record_details import (
    EARTHQUAKE_DETAILS,
    STATION_DETAILS,
    VARIOUS,
    Detail,
    apply_details,
    corrected,
    may_share_earthquake,
    time_text,
    typed_azimuths,
)
from gui.models.session import Session
from gui.models.shared.display_units import display_units
from gui.models.shared.number_words import counted
from gui.views.dialogs.question import FLUSH, Question, form, section
from gui.views.tabular.text_table import TextTable
from gui.views.theme import MARGIN
from gui.views.widgets.buttons import switch
from gui.views.widgets.layouts import row
from gui.views.widgets.text import breakable, plain_label, plain_tip

_MOST_NAMED = 4


class DetailsDialog(Question):
    """Of several records it offers the earthquake alone, and changes only the boxes that are typed in."""

    def __init__(self, parent: QWidget, session: Session, entries: Sequence[Entry]) -> None:
        single = len(entries) == 1
        super().__init__(
            parent, f"Details of {entries[0].title if single else counted(len(entries), 'record')}", "Apply"
        )
        self._session, self._entries = session, entries
        self._edited: dict[Detail, str] = {}
        self.boxes: dict[str, QLineEdit] = {}
        self.azimuths: dict[str, QLineEdit] = {}
        chosen = {entry.id for entry in entries}
        self._others = [
            entry
            for entry in session.records
            if entry.format and entry.id not in chosen and may_share_earthquake(entry, entries[0])
        ]
        self.to_all = switch(
            f"Give it to the other {counted(len(self._others), 'record')}",
            "They take every value shown under Earthquake, in place of their own. "
            "Those recorded over a day apart are not among them",
            action=self._check,
        )
        earthquake = section("Earthquake", self._boxes(EARTHQUAKE_DETAILS), self.to_all, None)
        hint = plain_label(
            "Grey values are the file's own. Type over them to correct them; the file is never changed.",
            muted=True,
        )
        if single:
            current = session.current
            shown = current.result if current.entry and current.entry.id == entries[0].id else None
            channels = shown.record.channels if shown else ()
            sides = row(section("Station", self._station(channels), None), earthquake, margins=FLUSH)
            sides.setSpacing(2 * MARGIN)
            for side in (0, 1):
                sides.setStretch(side, 1)
            self.lay_out(section("Record", self._facts(entries[0]), *_table(channels)), sides, hint)
        else:
            self.lay_out(plain_label(_some([entry.title for entry in entries]), wrap=True), earthquake, hint)
        self.to_all.setVisible(bool(self._others))
        self.setMinimumWidth(720 if single else 480)

    def accept(self) -> None:
        azimuths = {label: box.text() for label, box in self.azimuths.items()}
        apply_details(self._session, self._changes(), azimuths)
        super().accept()

    def _changes(self) -> dict[str, dict[Detail, str]]:
        texts = {
            each: self.boxes[key].text() or each.stated(self._entries)
            for key, each in EARTHQUAKE_DETAILS.items()
        }
        typed = {each: text for each, text in texts.items() if text.strip()}
        others = {entry.id: typed for entry in self._others if self.to_all.isChecked()}
        return {entry.id: self._edited for entry in self._entries} | others

    def _facts(self, entry: Entry) -> QLayout:
        facts = form()
        began = f"{time_text(entry.start_utc)} UTC" if entry.start_utc else "The file gives no time"
        files = entry.source.files
        for name, text in (
            ("First sample", began),
            ("Format", entry.format + ", synthetic" * entry.synthetic),
            ("Files" if files[1:] else "File", _some([Path(file).name for file in files])),
            ("Folder", str(Path(files[0]).parent)),
        ):
            value = plain_label(breakable(text), wrap=True)
            value.setToolTip(plain_tip(*files))
            facts.addRow(plain_label(name, muted=True), value)
        return facts

    def _station(self, channels: Sequence[Channel]) -> QLayout:
        boxes = self._boxes(STATION_DETAILS)
        given = dict(self._entries[0].source.overrides.azimuths_deg)
        stated = {**given, **{each.label: each.azimuth_deg for each in channels if not each.vertical}}
        for label, azimuth in stated.items():
            box = self.azimuths[label] = QLineEdit(f"{given[label]:.10g}" if label in given else "")
            box.setPlaceholderText(
                "as in the file" if label in given else "unknown" if azimuth is None else f"{azimuth:g}"
            )
            box.setToolTip("Clockwise from north")
            box.textChanged.connect(self._check)
            boxes.addRow(plain_label(f"Azimuth of {label} (°)"), box)
        return boxes

    def _boxes(self, details: Mapping[str, Detail]) -> QFormLayout:
        boxes = form()
        for key, detail in details.items():
            typed = detail.typed(self._entries)
            box = self.boxes[key] = QLineEdit(typed or "")
            box.setPlaceholderText(
                VARIOUS if typed is None else "as in the file" if typed else detail.in_force(self._entries)
            )
            box.textChanged.connect(lambda text, detail=detail, typed=typed: self._note(detail, text, typed))
            boxes.addRow(detail.label, box)
        return boxes

    def _note(self, detail: Detail, text: str, before: str | None) -> None:
        self._edited[detail] = text
        if text == (before or ""):
            del self._edited[detail]
        self._check()

    def _check(self) -> None:
        try:
            typed_azimuths({label: box.text() for label, box in self.azimuths.items()})
            changes = self._changes()
            for entry in (*self._entries, *self._others):
                corrected(entry, changes.get(entry.id, {}))
        except ValueError as error:
            self.show_problem(str(error))
        else:
            self.show_problem("")


def _table(channels: Sequence[Channel]) -> list[TextTable]:
    if not channels:
        return []
    table, unit = TextTable(), display_units().acceleration
    table.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
    rows = [(c.label, f"{c.dt_s:g}", f"{c.npts:,}", unit.number(c.peak_cm_s2)) for c in channels]
    table.show_rows(("Channel", "Interval (s)", "Samples", unit.label("Peak")), rows)
    return [table]


def _some(names: Sequence[str]) -> str:
    more = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + f" and {more} more" * (more > 0)
