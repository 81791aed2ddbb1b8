"""Makes and writes a design's files in the background."""

from collections.abc import Callable, Iterable
from pathlib import Path

from PySide6.QtCore import QObject

from engine.export.structural.design_files import Files
from engine.support.safe_writing import write_files
from gui.models.session import Session
from gui.models.shared.activity import EXPORTING
from gui.models.shared.jobs import Job
from gui.models.shared.number_words import counted


class DesignExport(QObject):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session = session

    def write(
        self, make: Callable[[], Files], folder: Path, may_overwrite: Callable[[Iterable[Path]], bool]
    ) -> None:
        """Each export has its own job, so that a later one does not displace it."""
        job = Job(self)
        self._session.watch(job, EXPORTING)

        def finish(written: list[Path]) -> None:
            self._session.notices.saved(f"Exported {counted(len(written), 'file')} to {folder.name}.", folder)

        def confirm(files: Files) -> None:
            if may_overwrite(files):
                job.submit(lambda _: write_files(files, force=True), finish)

        job.submit(lambda _: make(), confirm)
