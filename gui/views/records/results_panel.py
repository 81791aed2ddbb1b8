"""The numbers of the record on show, its verdict, and every reason for doubt."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QFrame,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QScrollArea,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from engine.processing.result import Result
from engine.processing.summary import Summary, without_fling
from gui.models.browser.record_columns import remarks_on
from gui.models.session import Session
from gui.models.shared.wording import NO_VALUE, STATUS_MARKS, measure, span_text
from gui.views.theme import Colors, styled, theme
from gui.views.widgets.text import plain_label

_COLUMNS = {
    "fling": ("Fling", "Amplitude and azimuth of the horizontal step"),
    "pgv": ("Dynamic PGV", "Peak horizontal velocity once the fling is removed, and its azimuth"),
    "timing": ("Fling comes", "The fling's 10–90 % rise against the main pulse of the dynamic velocity"),
    "east": ("East offset", "Permanent displacement and its 90 % range"),
    "north": ("North offset", "Permanent displacement and its 90 % range"),
    "up": ("Up offset", "Permanent displacement and its 90 % range"),
    "site": ("Distance", "Closest distance to the fault set under Site effects, and the side of it"),
}
_REMARK_LINES = 3


class ResultsPanel(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.station, self.verdict = plain_label(bold=True), plain_label(bold=True)
        self.remarks = plain_label(wrap=True)
        self.values = {key: plain_label(bold=True) for key in _COLUMNS}
        self.details = {key: plain_label() for key in _COLUMNS}
        self._status = ""
        self._lay_out()
        session.current.changed.connect(self._show)
        session.fault_changed.connect(self._show)
        session.records.entry_changed.connect(self._show_if_current)
        styled(self, self._color_verdict)

    def _show_if_current(self, entry_id: str) -> None:
        entry = self._session.current.entry
        if entry is not None and entry.id == entry_id:
            self._show()

    def _show(self) -> None:
        current = self._session.current
        entry, result, summary = current.entry, current.result, current.summary
        cells: dict[str, tuple[str, str]] = {}
        remarks: tuple[str, ...] = ()
        status = ""
        if entry is not None and result is not None and summary is not None:
            cells, status = _cells(result, summary), summary.quality.status
            place = self._session.location(entry)
            cells["site"] = (NO_VALUE, "") if place is None else (measure(place.rrup_km, "km"), place.side)
            remarks = remarks_on(replace(entry, summary=summary, failure=None))
        for key in _COLUMNS:
            value, detail = cells.get(key, (NO_VALUE, ""))
            self.values[key].setText(value)
            self.details[key].setText(detail)
        self.station.setText("" if entry is None else entry.title)
        self.remarks.setText(
            "\n".join(remarks) or ("Nothing in this record calls for doubt." if status else "")
        )
        if status != self._status:
            self._status = status
            self.verdict.setText(f"{STATUS_MARKS[status]} {status.capitalize()}" if status else "")
            self._color_verdict(theme().colors)

    def _color_verdict(self, colors: Colors) -> None:
        self.verdict.setStyleSheet(f"color: {getattr(colors, self._status or 'text')}")

    def _lay_out(self) -> None:
        numbers = QGridLayout()
        numbers.setVerticalSpacing(0)
        for column, (key, (name, tip)) in enumerate(_COLUMNS.items()):
            for row, label in enumerate((plain_label(name, muted=True), self.values[key], self.details[key])):
                _hold_still(label)
                label.setToolTip(tip)
                numbers.addWidget(label, row, column)
            numbers.setColumnStretch(column, 1)
        heading = QVBoxLayout()
        heading.setSpacing(0)
        for label in (self.station, self.verdict):
            label.setFixedWidth(self.fontMetrics().averageCharWidth() * 21)
            label.setWordWrap(True)
            heading.addWidget(label)
        heading.addStretch()
        self.remarks.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.remarks.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        scroller = QScrollArea()
        scroller.setWidget(self.remarks)
        scroller.setWidgetResizable(True)
        scroller.setFrameShape(QFrame.Shape.NoFrame)
        scroller.setFixedHeight(self.fontMetrics().lineSpacing() * _REMARK_LINES + 4)
        verdict = QHBoxLayout()
        verdict.addLayout(heading)
        verdict.addWidget(scroller, 1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(8, 4, 4, 0)
        layout.setSpacing(5)
        layout.addLayout(numbers)
        layout.addLayout(verdict)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)


def _hold_still(label: QLabel) -> None:
    """A number that changes during a drag must not move the plots."""
    label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
    label.setFixedHeight(label.fontMetrics().lineSpacing() + 1)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)


def _cells(result: Result, summary: Summary) -> dict[str, tuple[str, str]]:
    fling, dynamic = summary.fling, summary.dynamic
    cells = {"pgv": (measure(dynamic.pgv_cm_s, "cm/s"), _towards(dynamic.pgv_azimuth_deg))}
    if fling is None:
        cells["fling"] = (without_fling(result.recipe, summary.quality.status).capitalize(), "")
    else:
        cells["fling"] = (measure(fling.amplitude_cm, "cm"), _towards(fling.azimuth_deg))
        cells["timing"] = (fling.timing, "the main pulse")
    for key in ("east", "north", "up"):
        range_cm = getattr(summary.offset_range_cm, key)
        cells[key] = (measure(getattr(summary.offset_cm, key), "cm"), span_text(range_cm) if range_cm else "")
    return cells


def _towards(azimuth_deg: float | None) -> str:
    return "azimuth unknown" if azimuth_deg is None else f"at {measure(azimuth_deg, '°')}"
