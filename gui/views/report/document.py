"""The report as a whole: a summary, then a page for each record. It is written off the interface thread."""

from collections import Counter
from collections.abc import Sequence
from datetime import date
from pathlib import Path

from PySide6.QtCore import QBuffer, QMarginsF
from PySide6.QtGui import QPageLayout, QPageSize, QPainter, QPdfWriter

from engine.study.batch import run_batch
from engine.study.entry import Entry
from engine.study.evaluate import evaluate, evaluated, failed
from engine.support.progress import Progress
from engine.support.safe_writing import write_bytes
from engine.version import __version__
from gui.models.browser.record_columns import Column, status_of
from gui.models.shared.wording import NO_VALUE, counted
from gui.views.report.record_page import draw_record
from gui.views.report.sheet import DOTS_PER_POINT, Sheet

_EXPLANATION = (
    "Azimuths are clockwise from north, and up is positive. The fling is the horizontal step that was "
    "removed; dynamic PGV is the peak velocity left after it. Each offset has a 90 % range. The offsets of a "
    "record judged unusable are not the ground's."
)


def write_report(
    path: Path,
    title: str,
    entries: Sequence[Entry],
    in_study: int,
    columns: Sequence[Column],
    progress: Progress,
) -> None:
    """Every record is computed afresh, so that the summary agrees with the plots. Raises WriteError."""
    total = 2 * len(entries)
    answers = dict(run_batch(evaluated, entries, failed, progress=lambda done, _: progress(done, total)))
    fresh = [answers[index] for index in range(len(entries))]
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    page = QPageSize(QPageSize.PageSizeId.A4)
    writer.setPageLayout(QPageLayout(page, QPageLayout.Orientation.Landscape, QMarginsF(34, 30, 34, 24)))
    writer.setResolution(72 * DOTS_PER_POINT)
    writer.setTitle(title)
    writer.setCreator(f"Flingstep {__version__}")
    with QPainter(writer) as painter:
        sheet = Sheet(writer, painter, f"{title}, {date.today():%Y-%m-%d}, Flingstep {__version__}")
        printed = [
            c for c in columns if c.key != "note" and any(c.text(e) not in ("", NO_VALUE) for e in fresh)
        ]
        _summary(sheet, title, fresh, in_study, printed)
        for done, entry in enumerate(fresh, len(entries)):
            progress(done, total)
            if entry.format:
                draw_record(sheet, *evaluate(entry), printed[1:])
    write_bytes(path, bytes(buffer.data().data()))


def _summary(
    sheet: Sheet, title: str, entries: Sequence[Entry], in_study: int, columns: Sequence[Column]
) -> None:
    sheet.new_page()
    sheet.write(f"{title}: quality-control report", 16, bold=True)
    records = [entry for entry in entries if entry.format]
    verdicts, reviews = (
        ", ".join(f"{count} {name}" for name, count in Counter(names).most_common())
        for names in (map(status_of, records), (entry.review for entry in records))
    )
    left_out = f" The filter left out {in_study - len(entries)} more." if in_study > len(entries) else ""
    sheet.write(f"{counted(len(records), 'record')}. Verdicts: {verdicts}. Review: {reviews}.{left_out}")
    sheet.write(_EXPLANATION, role="muted")
    rows = [[column.text(entry) for column in columns] for entry in records]
    sheet.table([column.heading for column in columns], rows, [column.numeric for column in columns])
    if synthetic := [entry.title for entry in records if entry.synthetic]:
        sheet.write(f"Synthetic: {', '.join(synthetic)}.", bold=True)
    for entry in entries:
        if entry.failure is not None:
            sheet.write(f"Not processed: {entry.failure.message}.", 7.5)
