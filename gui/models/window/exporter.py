"""Exports records in the background, and asks before anything is overwritten."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject

from engine.errors import WriteError
from engine.export.delivery import Delivered, Destination, deliver, write_flatfile
from engine.export.record_folder import WouldOverwriteError
from engine.study.entry import Entry
from engine.study.study import Study
from engine.support.progress import Progress
from gui.models.session import Session
from gui.models.shared.activity import EXPORTING
from gui.models.shared.jobs import Job
from gui.models.shared.wording import counted

_Answer = tuple[list[Delivered], list[WriteError]]


class Exporter(QObject):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session = session
        self._job = Job(self)
        session.watch(self._job, EXPORTING)

    def export(self, entry_ids: Sequence[str], destination: Destination, *, flatfile: bool) -> None:
        entries = [entry for entry in map(self._session.records.get, entry_ids) if entry is not None]
        overwrite = partial(self.export, entry_ids, replace(destination, force=True), flatfile=flatfile)
        work = partial(_write, self._session.study, entries, destination, flatfile)

        def report(answer: _Answer) -> None:
            delivered, errors = answer
            for sent, each in zip(entries, delivered, strict=True):
                self._session.take_numbers(sent, each.entry)
            notices = self._session.notices
            clashes = [error for error in errors if isinstance(error, WouldOverwriteError)]
            failures = [str(error) for error in errors if error not in clashes]
            failures += [each.entry.failure.message for each in delivered if each.entry.failure]
            if written := sum(each.folder is not None for each in delivered):
                notices.info(f"Exported {counted(written, 'record')} to {destination.folder}.")
            if failures:
                notices.error(f"{counted(len(failures), 'export')} failed. {failures[0]}")
            if clashes:
                notices.warn(
                    f"Left out {counted(len(clashes), 'export')} that would replace other files, such as "
                    f"{clashes[0].path}.",
                    ("Overwrite", overwrite),
                )

        self._job.submit(work, report)


def _write(
    study: Study, entries: Sequence[Entry], destination: Destination, flatfile: bool, progress: Progress
) -> _Answer:
    delivered = deliver(entries, destination, among=study.entries, progress=progress)
    errors = [each.write_error for each in delivered if each.write_error]
    # A flatfile of new numbers must not stand beside motions that were left as they were.
    if flatfile and not errors:
        try:
            write_flatfile(delivered, destination, study.fault)
        except WriteError as error:
            errors.append(error)
    return delivered, errors
