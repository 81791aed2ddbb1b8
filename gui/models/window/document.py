"""The study as a file: opening, saving, and recovering it."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from engine.errors import FileError
from engine.formats import Source
from engine.study.relinking import copied, missing_files, relinked
from engine.study.study import Study
from engine.study.study_file import load_study, save_study
from gui.models.session import Session
from gui.models.shared.folders import synthetic_folder
from gui.models.shared.jobs import Job
from gui.models.shared.wording import counted
from gui.models.window.autosave import Autosave

_AUTOSAVE_AFTER_MS = 1500


class Document(QObject):
    changed = Signal()
    """Its path, or whether it is modified."""
    files_missing = Signal(int)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.path: Path | None = None
        self._session = session
        self._saved: Study | None = Study()
        """None for recovered work, which no file holds."""
        self._autosave = Autosave()
        self._autosave_failed = False
        self._autosaving, self._relinking = Job(self), Job(self)
        self._timer = QTimer(self, singleShot=True, interval=_AUTOSAVE_AFTER_MS)
        self._timer.timeout.connect(self._autosave_in_background)
        session.watch(self._relinking, "Looking for files")
        for signal in (
            session.records.changed,
            session.fault_changed,
            session.references_changed,
            session.inputs.changed,
        ):
            signal.connect(self._note_change)
        session.undo.indexChanged.connect(self.changed)
        session.backlog.finished.connect(self._report_notices)

    @property
    def modified(self) -> bool:
        """Whether closing would lose anything. Records merely opened and looked at can be opened again."""
        if self._saved is None:
            return True
        if self.path is None and not (self._session.undo.count() or self._session.inputs.data):
            return False
        return _as_stored(self._session.study) != self._saved

    def new(self) -> None:
        self._adopt(Study(), None)

    def open(self, path: Path) -> None:
        try:
            self._adopt(load_study(path), path.absolute())
        except FileError as error:
            self._session.notices.error(str(error))

    def save(self, path: Path) -> bool:
        records, path = self._session.records, path.absolute()
        try:
            for entry in records:
                # Synthetic records would otherwise stay behind when the study's folder moves.
                source = copied(entry.source, synthetic_folder(), path.with_name(f"{path.stem}-synthetic"))
                records.put(replace(entry, source=source))
            save_study(self._session.study, path)
        except FileError as error:
            self._session.notices.error(f"{error}. Nothing is lost: save the study somewhere else.")
            return False
        self.path, self._saved = path, _as_stored(self._session.study)
        self.drop_autosave()
        self.changed.emit()
        return True

    def autosave(self) -> bool:
        """At once. False if it could not be written."""
        try:
            if self.modified:
                self._autosave.write(self._session.study, self.path, self._autosave.ticket())
        except FileError:
            return False
        return True

    def drop_autosave(self) -> None:
        self._timer.stop()
        self._autosave.discard()

    def recover(self, left: Autosave) -> None:
        try:
            self._adopt(load_study(left.path), left.origin)
        except FileError as error:
            self._session.notices.error(str(error))
            return
        self._saved = None
        if self.autosave():
            left.discard()
        self.changed.emit()

    def relink(self, folder: Path) -> None:
        self._relinking.restart(partial(relinked, list(self._session.records), folder), self._take_links)

    def _adopt(self, study: Study, path: Path | None) -> None:
        self.drop_autosave()
        self.path, self._saved = path, study
        self._session.replace_study(study)
        self.changed.emit()
        self._report_missing()

    def _take_links(self, sources: dict[str, Source]) -> None:
        records = self._session.records
        for entry in records:
            if entry.id in sources:
                # The stored numbers and checksums stay, to be compared with what the files now give.
                records.put(replace(entry, source=sources[entry.id], failure=None))
        self._session.notices.info(f"Found the files of {counted(len(sources), 'record')} in that folder.")
        self._session.backlog.process_all()
        self._report_missing()

    def _report_missing(self) -> None:
        if count := sum(bool(entry.format and missing_files(entry)) for entry in self._session.records):
            self.files_missing.emit(count)

    def _report_notices(self) -> None:
        if noticed := [entry for entry in self._session.records if entry.notices]:
            self._session.notices.warn(
                f"The files or the numbers of {counted(len(noticed), 'record')} differ from those stored in "
                "the study. Each is marked ≠ and says what changed, until you review it again.",
                ("Show the first", partial(self._session.show_record, noticed[0].id)),
            )

    def _note_change(self) -> None:
        # Not restarted, or steady work would put the autosave off for ever.
        if not self._timer.isActive():
            self._timer.start()

    def _autosave_in_background(self) -> None:
        self.changed.emit()
        if not self.modified:
            self._autosave.discard()
            return
        write = partial(self._autosave.write, self._session.study, self.path, self._autosave.ticket())
        self._autosaving.submit(lambda _: write(), lambda _: None, self._report_autosave_failure)

    def _report_autosave_failure(self, message: str) -> None:
        if not self._autosave_failed:
            self._autosave_failed = True
            self._session.notices.warn(f"Autosave is not working, so save often. {message}")


def _as_stored(study: Study) -> Study:
    entries = (replace(entry, failure=None) if entry.failure else entry for entry in study.entries)
    return replace(study, entries=tuple(entries))
