"""Asks for what a file does not say, and shows what comes of the answers before it is opened."""

import numpy as np
from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QComboBox, QFormLayout, QLineEdit, QPlainTextEdit, QWidget

from engine.formats import ImportOptions
from engine.formats.finding.file_names import base_name
from engine.formats.finding.limits import DT_RANGE_S
from engine.formats.preview import Preview
from engine.formats.readers.plain.column_roles import WRAPPED
from engine.motion.record import GRAVITY_CM_S2, Record
from engine.motion.units import CM_S2_PER_UNIT
from engine.study.entry import Entry
from gui.models.dialogs.importing import Importing
from gui.models.session import Session
from gui.models.shared.typed import typed_number
from gui.models.shared.wording import counted, significant
from gui.views.dialogs.question import Question
from gui.views.widgets.buttons import switch
from gui.views.widgets.layouts import column, row
from gui.views.widgets.plots import PlotPane
from gui.views.widgets.text import plain_label

_ROLES = ("", "time", "east", "north", "up", "down", "h1", "h2", "skip")
_ROLE_TIP = "h1 and h2 are horizontals of unknown azimuth. Type az30 for one that points to 30°."
_MOST_COLUMNS = 12


class ImportDialog(Question):
    def __init__(self, parent: QWidget, session: Session, entry: Entry) -> None:
        super().__init__(parent, f"Import {base_name(entry.source.files[0])}", "Open")
        self._old = entry.source.options
        self._importing = Importing(session, entry, self)
        self._needs: tuple[str, ...] = ()
        self.text = QPlainTextEdit(readOnly=True, lineWrapMode=QPlainTextEdit.LineWrapMode.NoWrap)
        self.text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.unit = QComboBox(placeholderText="Choose…")
        self.unit.setToolTip("Flingstep never guesses a unit")
        self.unit.addItems(list(CM_S2_PER_UNIT))
        self.unit.setCurrentIndex(self.unit.findText(self._old.units or ""))
        self.dt = QLineEdit(
            "" if self._old.dt_s is None else str(self._old.dt_s), placeholderText="such as 0.01"
        )
        self.dt.setToolTip("Seconds between samples")
        self.roles: list[QComboBox] = []
        self.wrapped = switch("One channel, several samples to a line", "Read the rows like lines of text")
        self.similar = switch("", "Files of the same layout that wait for the same answers", on=True)
        self.similar.hide()
        self.peaks = plain_label(bold=True, wrap=True)
        self._form, self._pane = QFormLayout(), PlotPane()
        plot = self._pane.add_plot(left="Acceleration (cm/s²)", bottom="Time (s)")
        self._curves = [plot.trace(place) for place in range(3)]
        self._warnings = plain_label(wrap=True)
        answers = column(self._form, self.similar, None)
        top = row(self.text, answers, grow=self.text, margins=(0, 0, 0, 0))
        column(top, self._pane, self.peaks, self._warnings, self.problem, self.buttons, on=self, margin=10)
        self._pane.setMinimumHeight(190)
        self.resize(860, 580)
        self.ok.setEnabled(False)
        self._importing.inspected.connect(self._ask)
        self._importing.tried.connect(self._show_outcome)
        self._importing.found_similar.connect(self._offer_similar)
        for signal in (self.unit.currentIndexChanged, self.dt.textChanged, self.wrapped.toggled):
            signal.connect(self._attempt)

    def accept(self) -> None:
        self._importing.apply(
            self._options(), to_similar=self.similar.isVisible() and self.similar.isChecked()
        )
        super().accept()

    def _ask(self, found: Preview, needs: tuple[str, ...]) -> None:
        self._needs = tuple(needs)
        self.text.setPlainText(found.text or "This is a binary file, with no text to show.")
        for need, name, box in (("units", "Unit", self.unit), ("dt_s", "Interval (s)", self.dt)):
            if need in needs:
                self._form.addRow(name, box)
        layout, old = found.layout, self._old.columns or ()
        if needs and None in layout.roles:
            self.wrapped.setChecked(WRAPPED in old)
            given = old[1:] if WRAPPED in old else old if len(old) == len(layout.roles) else ()
            for place, (name, role) in enumerate(zip(layout.headings, layout.roles, strict=True)):
                self.roles.append(self._role_box(role, given[place] if place < len(given) else ""))
                if place < _MOST_COLUMNS:
                    self._form.addRow(plain_label(name[:24].capitalize()), self.roles[-1])
                else:
                    self.roles[-1].setCurrentText(role or "skip")
            if len(layout.roles) > 1 and not any(layout.roles):
                self._form.addRow(self.wrapped)
        if not needs:
            self._form.addRow(plain_label("The file says all that is needed."))
        self._attempt()

    def _role_box(self, stated: str | None, given: str) -> QComboBox:
        box = QComboBox(editable=True)
        box.setToolTip(_ROLE_TIP)
        box.addItems(_ROLES)
        box.setCurrentText(stated or given)
        box.setEnabled(stated is None)
        box.currentTextChanged.connect(self._attempt)
        return box

    def _options(self) -> ImportOptions:
        roles = tuple(box.currentText().strip().lower() for box in self.roles)
        if self.wrapped.isChecked():
            roles = (WRAPPED, roles[0] or "h1")
        return ImportOptions(
            units=self.unit.currentText() or None,
            dt_s=typed_number(self.dt.text(), "The interval in seconds", *DT_RANGE_S),
            columns=roles if roles and all(roles) else None,
        )

    def _attempt(self) -> None:
        self.ok.setEnabled(False)
        for box in self.roles[1:]:
            if self.wrapped.parent() is not None:
                box.setEnabled(not self.wrapped.isChecked())
        try:
            self._importing.attempt(self._options())
        except ValueError as error:
            self._importing.give_up(str(error))

    def _show_outcome(self, records: list[Record], problem: str) -> None:
        self.show_problem(problem)
        self.ok.setEnabled(not problem and bool(self._needs))
        channels = [] if problem else [channel for record in records for channel in record.channels][:3]
        for place, curve in enumerate(self._curves):
            if place < len(channels):
                each = channels[place]
                curve.show_samples(
                    np.arange(each.npts, dtype=np.float64) * each.dt_s, each.acceleration_cm_s2
                )
            else:
                curve.show_nothing()
        peaks = (
            f"{each.label} {significant(each.peak_cm_s2, 'cm/s²')} "
            f"({significant(each.peak_cm_s2 / GRAVITY_CM_S2, 'g')})"
            for each in channels
        )
        self.peaks.setText(f"Peaks: {', '.join(peaks)}" if channels else "")
        self._warnings.setText(" ".join(records[0].warnings) if channels else "")

    def _offer_similar(self, count: int) -> None:
        self.similar.setText(f"Also for {counted(count, 'similar file')}")
        self.similar.setVisible(count > 0)
