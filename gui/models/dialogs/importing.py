"""Tries the user's answers on a file that does not explain itself, and applies them."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Signal

from engine.errors import ReadError
from engine.formats import ImportOptions, read_records
from engine.formats.preview import Layout, Preview, preview
from engine.study.entry import Entry
from engine.support.progress import Progress
from gui.models.dialogs.import_sketch import Sketch, sketch
from gui.models.session import Session
from gui.models.shared.jobs import Job


class Importing(QObject):
    inspected = Signal(Preview, tuple)
    """The preview, and which fields of `ImportOptions` the file leaves open."""
    tried = Signal(Sketch)
    found_similar = Signal(int)
    found_earlier = Signal(Entry)
    """A record of the same layout, whose answers the study holds."""

    def __init__(self, session: Session, entry: Entry, parent: QObject) -> None:
        super().__init__(parent)
        self._session, self._entry = session, entry
        self._similar: list[Entry] = []
        self._layout: Layout | None = None
        self._needs: tuple[str, ...] = ()
        self._inspecting, self._trying, self._comparing, self._recalling = (Job(self) for _ in range(4))
        files = entry.source.files
        self._inspecting.submit(lambda _: _inspect(files), self._show, self._fail)

    def attempt(self, options: ImportOptions) -> None:
        if self._layout is not None:
            work = partial(sketch, self._entry.source.files, self._layout, self._needs, options)
            self._trying.restart(lambda _: work(), self.tried.emit, self._fail)

    def give_up(self) -> None:
        self._trying.cancel()

    def apply(self, options: ImportOptions, *, to_similar: bool) -> None:
        entries = [self._entry, *(self._similar if to_similar else ())]
        self._comparing.cancel()
        self._session.edit(
            "Change the import answers",
            {
                e.id: {"source": replace(e.source, options=options), "review": "unreviewed"}
                for e in entries
                if e.format and e.source.options != options
            },
        )
        self._session.opener.open([file for e in entries if not e.format for file in e.source.files], options)

    def _show(self, answer: tuple[Preview, tuple[str, ...]]) -> None:
        self._layout, self._needs = answer[0].layout, answer[1]
        self.inspected.emit(*answer)
        alike = [
            e for e in self._session.records if e.id != self._entry.id and _state(e) == _state(self._entry)
        ]
        if answer[1]:
            self._comparing.submit(partial(_same_layout, answer[0], alike), self._take_similar)
            given = {e.source.options: e for e in self._session.records if e.format}
            earlier = [
                e
                for options, e in given.items()
                if options not in (ImportOptions(), self._entry.source.options)
            ]
            self._recalling.submit(partial(_same_layout, answer[0], earlier), self._take_earlier)

    def _fail(self, message: str) -> None:
        self.tried.emit(Sketch(problem=message))

    def _take_earlier(self, entries: list[Entry]) -> None:
        if entries:
            self.found_earlier.emit(entries[-1])

    def _take_similar(self, entries: list[Entry]) -> None:
        self._similar = entries
        self.found_similar.emit(len(entries))


def _state(entry: Entry) -> object:
    """Files that wait for the same answers, or that were given the same ones."""
    return entry.format, entry.source.options, entry.failure and entry.failure.needs


def _inspect(files: Sequence[str]) -> tuple[Preview, tuple[str, ...]]:
    needs = (need for failure in read_records(files)[1] for need in failure.needs)
    return preview(files[0]), tuple(dict.fromkeys(needs))


def _same_layout(wanted: Preview, entries: Sequence[Entry], progress: Progress) -> list[Entry]:
    found = []
    for done, entry in enumerate(entries):
        progress(done, len(entries))
        with suppress(ReadError):
            if preview(entry.source.files[0]).layout == wanted.layout:
                found.append(entry)
    return found
