"""The answer for the record on show: what was found, how sure that is, and why."""

from itertools import zip_longest

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QAction, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QHBoxLayout, QSizePolicy, QWidget

from engine.motion.aligned import COMPONENTS
from engine.motion.earthquake import Earthquake
from engine.processing.summary import Summary
from engine.study.entry import Entry
from gui.models.browser.record_states import CONDITIONS, condition_of
from gui.models.browser.record_words import date_text, in_display_units, place_text, size_text, words_for
from gui.models.session import Session
from gui.models.shared.display_units import display_units, on_units_change
from gui.models.shared.number_words import measure
from gui.views.answer.card_parts import Headline, Pill, Reading, Readout
from gui.views.answer.reasons import Reason, Reasons
from gui.views.browser.state_marks import CONDITION_MARKS, REVIEW_MARKS
from gui.views.tabular.table_copying import copy_rows
from gui.views.theme import FINDING_ROLES, GAP, MARGIN, RADIUS, Role, theme
from gui.views.widgets.layouts import FLUSH, column, row
from gui.views.widgets.pacing import Paced
from gui.views.widgets.text import plain_tip

_OFFSET_TIP = "The permanent displacement, and below it its 90 % range"
_PEAK_TIP = "The geometric mean of the east and north peaks of the corrected motion"
_READOUTS = {
    "fling": ("Fling", "The horizontal step that is removed, its azimuth and its 90 % range", 19),
    "east": ("East offset", _OFFSET_TIP, 10),
    "north": ("North offset", _OFFSET_TIP, 10),
    "up": ("Up offset", _OFFSET_TIP, 10),
    "pga": ("PGA", _PEAK_TIP, 10),
    "pgv": ("PGV", _PEAK_TIP, 10),
    "dynamic": ("Dynamic PGV", "The peak horizontal velocity once the fling is removed, and its azimuth", 10),
}
"""Caption, tip and share of the width."""
_SPARED_BELOW = {"pgv": 135, "dynamic": 120}
"""In characters of the card's width."""
_REASONS_WHILE_DRAGGING_MS = 250


class AnswerCard(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._current = session, session.current
        self.headline, self.reasons = Headline(), Reasons()
        self.values = {
            key: Readout(tip, scale=1.6 if key == "fling" else 1.1) for key, (_, tip, _) in _READOUTS.items()
        }
        self._lay_out()
        copy = QAction("Copy these numbers", self)
        copy.triggered.connect(self._copy)
        self.addAction(copy)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self._numbers = Paced(self, self._show)
        self._why = Paced(self, self._show_reasons, _REASONS_WHILE_DRAGGING_MS)
        for signal in (self._current.changed, self._current.requested, session.fault_changed):
            signal.connect(self._follow_result)
        session.records.entry_changed.connect(self._show_if_current)
        on_units_change(self, self._show)
        self._show()

    def resizeEvent(self, event: QResizeEvent) -> None:
        for key, characters in _SPARED_BELOW.items():
            self.values[key].setVisible(self.width() > characters * self.fontMetrics().averageCharWidth())

    def paintEvent(self, event: QPaintEvent) -> None:
        colors = theme().colors
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(colors.of("border"))
            painter.setBrush(colors.of("background"))
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5), RADIUS, RADIUS)
            painter.fillRect(self.reasons.x() - MARGIN, GAP, 1, self.height() - 2 * GAP, colors.of("hover"))

    @property
    def _summary(self) -> Summary | None:
        """The stored numbers stand in while the traces are being made."""
        entry = self._current.entry
        return None if entry is None or entry.failure else self._current.summary or entry.summary

    def _lay_out(self) -> None:
        numbers = row(margins=FLUSH, spacing=0)
        for key, readout in self.values.items():
            numbers.addWidget(readout, _READOUTS[key][2])
        answer = column(self.headline, numbers)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(MARGIN, GAP - 2, 3, GAP - 3)
        layout.setSpacing(2 * MARGIN - 4)
        layout.addLayout(answer, 69)
        layout.addWidget(self.reasons, 31)
        self.setFixedHeight(answer.sizeHint().height() + 2 * GAP - 5)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def _follow_result(self) -> None:
        self._numbers.ask(dragging=self._current.dragging)

    def _show_if_current(self, entry_id: str) -> None:
        entry = self._current.entry
        if entry is not None and entry.id == entry_id:
            self._show()

    def _show(self) -> None:
        entry, summary, dragging = self._current.entry, self._summary, self._current.dragging
        readings = {} if summary is None else _readings(summary)
        outdated = entry is not None and entry.summary is None and not dragging
        for key, readout in self.values.items():
            reading = readings.get(key, Reading(_READOUTS[key][0]))
            if dragging and key in ("pga", "pgv"):
                # A sketch has too few samples to give a peak.
                reading = readout.reading._replace(role="raw")
            readout.show_reading(reading._replace(role="raw") if outdated else reading)
        if entry is None:
            self.headline.show_record("", "", ())
        else:
            about = self._about(entry)
            self.headline.show_record(entry.title, about, _pills(entry, summary))
            self.headline.setToolTip(
                plain_tip(entry.title, about, (summary and words_for(summary.quality).sentence) or "")
            )
        self._why.ask(dragging=dragging)

    def _show_reasons(self) -> None:
        entry, summary = self._current.entry, self._summary
        self.reasons.show_reasons([] if entry is None else _reasons(entry, summary))

    def _about(self, entry: Entry) -> str:
        quake = entry.earthquake or Earthquake()
        parts = (
            f"{date_text(entry)} UTC" if date_text(entry) else quake.name,
            "" if quake.magnitude is None else f"M {quake.magnitude:.1f}",
            place_text(self._session.location(entry)),
        )
        return " · ".join(filter(None, parts))

    def _copy(self) -> None:
        headline = self.headline
        first = [headline.station, headline.about, ", ".join(pill.text for pill in headline.pills)]
        readings = (each.reading[:3] for each in self.values.values())
        copy_rows([first, *readings, *([reason.text] for reason in self.reasons.reasons)])


def _pills(entry: Entry, summary: Summary | None) -> list[Pill]:
    pills, condition = [], condition_of(entry)
    if entry.review != "unreviewed":
        pills.append(Pill(entry.review.capitalize(), *REVIEW_MARKS[entry.review]))
    if condition == "changed":
        pills.append(Pill("Changed", *CONDITION_MARKS[condition]))
    if summary is not None:
        finding, condition = summary.quality.finding or "unresolved", summary.quality.status
        label = words_for(summary.quality).label.capitalize()
        pills.append(Pill(label, finding.replace(" ", "-"), FINDING_ROLES[finding]))
    return [*pills, Pill(CONDITIONS[condition], *CONDITION_MARKS[condition])]


def _readings(summary: Summary) -> dict[str, Reading]:
    units, peaks, dynamic = display_units(), summary.corrected_peaks, summary.dynamic
    length = units.displacement
    role: Role = "raw" if summary.quality.status == "unusable" else "text"
    readings = {"fling": _fling(summary)}
    for key in COMPONENTS:
        offset_cm, range_cm = getattr(summary.offset_cm, key), getattr(summary.offset_range_cm, key)
        if offset_cm is not None:
            span = length.span(range_cm).removesuffix(f" {length.symbol}")
            span = "taken as exact" if range_cm and range_cm[0] == range_cm[1] else span
            readings[key] = Reading(_READOUTS[key][0], length.text(offset_cm, 1), span, role)
    if peaks is not None:
        readings["pga"] = Reading("PGA", units.acceleration.text(peaks.pga_cm_s2), "geom. mean")
        readings["pgv"] = Reading("PGV", units.velocity.text(peaks.pgv_cm_s), "geom. mean")
    if dynamic.pgv_cm_s is not None:
        towards = _towards(dynamic.pgv_azimuth_deg).strip() or "no azimuth"
        readings["dynamic"] = Reading("Dynamic PGV", units.velocity.text(dynamic.pgv_cm_s), towards)
    return readings


def _fling(summary: Summary) -> Reading:
    quality, fling, vertical = summary.quality, summary.fling, summary.vertical_fling
    length, role = display_units().displacement, FINDING_ROLES[quality.finding or "unresolved"]
    if fling is not None:
        size = size_text(fling.amplitude_cm) + _towards(fling.azimuth_deg)
        span = fling.amplitude_range_cm and f"90 % range {length.span(fling.amplitude_range_cm)}"
        return Reading(f"Fling, {fling.timing} the main pulse", size, span or "", role)
    if vertical is not None:
        span = vertical.amplitude_range_cm and f"90 % range {length.span(vertical.amplitude_range_cm)}"
        return Reading("Vertical fling, positive up", size_text(vertical.amplitude_cm), span or "", role)
    sizes = [size for size in (quality.horizontal_size_cm, quality.vertical_size_cm) if size]
    if not sizes:
        return Reading("Fling", words_for(quality).label.capitalize(), "the record cannot tell", role)
    least, most = (max(each) for each in zip(*sizes, strict=True))
    if quality.finding == "fling":
        return Reading("Fling", "Not removed", f"90 % range {length.span((least, most))}", role)
    return Reading(
        "Fling", words_for(quality).label.capitalize(), f"90 % range up to {size_text(most)}", role
    )


def _towards(azimuth_deg: float | None) -> str:
    return "" if azimuth_deg is None else f" at {measure(round(azimuth_deg) % 360, '°', 0)}"


def _reasons(entry: Entry, summary: Summary | None) -> list[Reason]:
    reasons = [Reason(in_display_units(notice), "changed", "check") for notice in entry.notices]
    if entry.failure is not None:
        reasons.append(Reason(entry.failure.message, *CONDITION_MARKS[condition_of(entry)]))
    if summary is None:
        return reasons
    quality = summary.quality
    if not any(each.lowers for each in quality.evidence):
        finding = quality.finding or "unresolved"
        reasons.append(Reason(words_for(quality).sentence, finding.replace(" ", "-"), FINDING_ROLES[finding]))
    for place, (text, evidence) in enumerate(zip_longest(quality.reasons, quality.evidence)):
        grave = "unusable" if quality.status == "unusable" and place == 0 else "check"
        mark = CONDITION_MARKS[grave] if evidence is None or evidence.lowers else ("info", "muted")
        reasons.append(
            Reason(in_display_units(text), *mark, evidence if evidence and evidence.quantity else None)
        )
    choice = entry.recipe.baseline
    if choice.method == "known-offset" and any(each is not None for each in choice.known_offset_cm):
        source = f"from {choice.known_source}" if choice.known_source else "as typed"
        reasons.append(Reason(f"The offset and its range are known ones, {source}.", "place", "accent"))
    notes = [in_display_units(each) for each in summary.warnings if each not in quality.reasons]
    return reasons + [Reason(each) for each in (*notes, *["This record is synthetic."] * entry.synthetic)]
