"""What a record's header says, and corrections to it by hand."""

from dataclasses import replace

from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from engine.formats import Overrides
from engine.study.entry import Entry
from gui.models.session import Session
from gui.models.shared.typed import typed_number
from gui.models.shared.wording import significant
from gui.views.dialogs.question import Question
from gui.views.widgets.layouts import column
from gui.views.widgets.text import plain_label
from gui.views.widgets.text_table import TextTable


class DetailsDialog(Question):
    def __init__(self, parent: QWidget, session: Session, entry: Entry) -> None:
        super().__init__(parent, "Record details", "Apply")
        self._session, self._entry = session, entry
        result, old = session.current.result, entry.source.overrides
        channels = result.record.channels if result else ()
        self._form = QFormLayout()
        self.station = self._field("Station", old.station, entry.station)
        self.latitude = self._field("Latitude (°, north positive)", old.latitude_deg, entry.latitude_deg)
        self.longitude = self._field("Longitude (°, east positive)", old.longitude_deg, entry.longitude_deg)
        given = dict(old.azimuths_deg)
        stated = {**given, **{each.label: each.azimuth_deg for each in channels if not each.vertical}}
        self.azimuths = {
            label: self._field(f"Azimuth of {label} (° from north)", given.get(label), azimuth)
            for label, azimuth in stated.items()
        }
        table = TextTable()
        rows = [(c.label, f"{c.dt_s:g}", f"{c.npts:,}", significant(c.peak_cm_s2)) for c in channels]
        table.show_rows(("Channel", "dt (s)", "Samples", "Peak (cm/s²)"), rows)
        files = plain_label("\n".join((f"Format: {entry.format}", *entry.source.files)), wrap=True)
        hint = plain_label(
            "Leave a box empty to use the file's own value. The file is never changed.", muted=True
        )
        column(files, table, self._form, hint, self.problem, self.buttons, on=self, margin=12)

    def accept(self) -> None:
        source = replace(self._entry.source, overrides=self._overrides())
        self._session.edit("Correct the record's details", {self._entry.id: {"source": source}})
        super().accept()

    def _field(self, name: str, typed: float | str | None, shown: float | str | None) -> QLineEdit:
        box = QLineEdit("" if typed is None else str(typed))
        box.setPlaceholderText(
            "as in the file" if typed is not None else "unknown" if shown is None else str(shown)
        )
        box.textChanged.connect(self._check)
        self._form.addRow(plain_label(name), box)
        return box

    def _overrides(self) -> Overrides:
        azimuths = {
            label: typed_number(box.text(), "An azimuth", -360, 360) for label, box in self.azimuths.items()
        }
        return Overrides(
            station=self.station.text().strip() or None,
            latitude_deg=typed_number(self.latitude.text(), "The latitude", -90, 90),
            longitude_deg=typed_number(self.longitude.text(), "The longitude", -180, 360),
            azimuths_deg=tuple((label, value) for label, value in azimuths.items() if value is not None),
        )

    def _check(self) -> None:
        try:
            self._overrides()
        except ValueError as error:
            self.show_problem(str(error))
        else:
            self.show_problem("")
