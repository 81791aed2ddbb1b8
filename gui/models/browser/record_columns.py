"""The columns in which records are listed: in the browser, the summary table and the report."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from engine.motion.aligned import COMPONENTS
from engine.processing.summary import without_fling
from engine.study.entry import Entry
from engine.study.references import references_for
from gui.models.session import Session
from gui.models.shared.wording import NO_VALUE, STATUS_MARKS, measure, span_text

Value = float | str | None
REVIEW_MARKS = {"unreviewed": "", "accepted": "A", "flagged": "F", "rejected": "R"}
_DOUBT = ("changed", "failed", "check", "unusable", "", "good")
_SIDE_MARKS = {"hanging wall": "HW", "footwall": "FW", "neutral": "N"}


@dataclass(frozen=True)
class Column:
    key: str
    heading: str
    tip: str
    value: Callable[[Entry], Value]
    """What it sorts by."""
    wording: Callable[[Entry], str] | None = None
    numeric: bool = False

    def text(self, entry: Entry) -> str:
        if self.wording is not None:
            return self.wording(entry)
        value = self.value(entry)
        return value if isinstance(value, str) else measure(value)


def status_of(entry: Entry) -> str:
    """The verdict, "failed", "changed" since it was stored, or empty while it waits."""
    if entry.failure is not None:
        return "failed"
    if entry.notices:
        return "changed"
    return "" if entry.summary is None else entry.summary.quality.status


def remarks_on(entry: Entry) -> tuple[str, ...]:
    if entry.failure is not None:
        return (entry.failure.message,)
    found = () if entry.summary is None else (*entry.summary.quality.reasons, *entry.summary.warnings)
    synthetic = ("This record is synthetic.",) * entry.synthetic
    return tuple(dict.fromkeys((*entry.notices, *found, *synthetic)))


def browser_columns(session: Session) -> list[Column]:
    def side(entry: Entry) -> str:
        return _SIDE_MARKS[place.side] if (place := session.location(entry)) else ""

    return [
        Column("mark", "", "The verdict; sort to put doubtful records first", _doubt, _status_mark),
        Column("station", "Station", "Station and sensor", lambda entry: entry.title),
        Column("reviewed", "", "Accepted, flagged or rejected", lambda entry: REVIEW_MARKS[entry.review]),
        Column("size", "cm", "Amplitude of the horizontal fling", _amplitude, _short_amplitude, numeric=True),
        Column("near", "km", "Closest distance to the fault", partial(_distance, session), numeric=True),
        Column("wall", "", "Hanging wall, footwall or neutral", side),
    ]


def summary_columns(session: Session) -> list[Column]:
    """The 2003 report's Table 1, then offsets with those of other sources beside them, as in its Table 2."""

    def side(entry: Entry) -> str:
        return str(place.side) if (place := session.location(entry)) else NO_VALUE

    def number(key: str, heading: str, tip: str, group: str, name: str) -> Column:
        return Column(key, heading, tip, partial(_number, group, name), numeric=True)

    columns = [
        Column("title", "Station", "Station and sensor", lambda entry: entry.title),
        Column("verdict", "Verdict", "How far the offset can be trusted", _doubt, status_of),
        Column("review", "Review", "Your decision", lambda e: e.review.replace("unreviewed", "")),
        Column(
            "distance", "R\n(km)", "Closest distance to the fault", partial(_distance, session), None, True
        ),
        Column("side", "Location", "The side of the fault", side),
        number("azimuth", "Fling\nazimuth (°)", "Clockwise from north", "fling", "azimuth_deg"),
        number("fling", "Fling\n(cm)", "Amplitude of the horizontal step", "fling", "amplitude_cm"),
        number("pgv_azimuth", "PGV\nazimuth (°)", "Of the dynamic motion", "dynamic", "pgv_azimuth_deg"),
        number("pgv", "Dynamic\nPGV (cm/s)", "With the fling removed", "dynamic", "pgv_cm_s"),
        Column("timing", "Fling vs.\npulse", "Before, with or after the main velocity pulse", _timing),
    ]
    sources = dict.fromkeys(reference.source for reference in session.references)
    for name in COMPONENTS:
        title = name.capitalize()
        columns.append(number(name, f"{title}\n(cm)", "Permanent offset", "offset_cm", name))
        width, text = partial(_range_width, name), partial(_range_text, name)
        columns.append(
            Column(f"{name}_range", f"{title} range\n(90 %, cm)", "Sorts by width", width, text, True)
        )
        for source in sources:
            value = partial(_reference, session, source, name)
            columns.append(
                Column(f"{name}:{source}", f"{title} (cm)\n{source}", "Imported", value, None, True)
            )
    return [*columns, Column("note", "Note", "Your note", lambda entry: entry.note)]


def _doubt(entry: Entry) -> float:
    return float(_DOUBT.index(status_of(entry)))


def _status_mark(entry: Entry) -> str:
    asks = entry.failure is not None and entry.failure.needs
    return (STATUS_MARKS | {"failed": "?" if asks else "✕", "changed": "≠", "": "…"})[status_of(entry)]


def _number(group: str, name: str, entry: Entry) -> float | None:
    value: float | None = getattr(getattr(entry.summary, group, None), name, None)
    return value


def _amplitude(entry: Entry) -> float | None:
    return _number("fling", "amplitude_cm", entry)


def _short_amplitude(entry: Entry) -> str:
    return "" if entry.summary is None else measure(_amplitude(entry), decimals=0)


def _timing(entry: Entry) -> str:
    if entry.summary is None:
        return NO_VALUE
    fling = entry.summary.fling
    return fling.timing if fling else without_fling(entry.recipe, entry.summary.quality.status)


def _distance(session: Session, entry: Entry) -> float | None:
    return place.rrup_km if (place := session.location(entry)) else None


def _range_width(name: str, entry: Entry) -> float | None:
    span = entry.summary and getattr(entry.summary.offset_range_cm, name)
    return float(span[1] - span[0]) if span else None


def _range_text(name: str, entry: Entry) -> str:
    return span_text(getattr(entry.summary.offset_range_cm, name) if entry.summary else None)


def _reference(session: Session, source: str, name: str, entry: Entry) -> float | None:
    value: float | None = getattr(
        references_for(entry.station, session.references).get(source), f"{name}_cm", None
    )
    return value
