"""Tries the user's answers on a file that does not explain itself, and applies them."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Signal

from engine.errors import ReadError
from engine.formats import Failure, ImportOptions, read_records
from engine.formats.finding.file_names import base_name
from engine.formats.preview import Preview, preview
from engine.study.entry import Entry
from engine.support.progress import Progress
from gui.models.session import Session
from gui.models.shared.jobs import Job


class Importing(QObject):
    inspected = Signal(Preview, tuple)
    """The preview, and which fields of `ImportOptions` the file leaves open."""
    tried = Signal(list, str)
    """The records that the answers give, or why they give none."""
    found_similar = Signal(int)

    def __init__(self, session: Session, entry: Entry, parent: QObject) -> None:
        super().__init__(parent)
        self._session, self._entry = session, entry
        self._similar: list[Entry] = []
        self._inspecting, self._trying, self._comparing = Job(self), Job(self), Job(self)
        files = entry.source.files
        self._inspecting.submit(lambda _: _inspect(files), self._show, partial(self.tried.emit, []))

    def attempt(self, options: ImportOptions) -> None:
        files = self._entry.source.files
        self._trying.restart(
            lambda _: read_records(files, options),
            lambda found: self.tried.emit(found[0], _brief(found[1][0]) if found[1] else ""),
            partial(self.tried.emit, []),
        )

    def give_up(self, why: str) -> None:
        self._trying.cancel()
        self.tried.emit([], why)

    def apply(self, options: ImportOptions, *, to_similar: bool) -> None:
        entries = [self._entry, *(self._similar if to_similar else ())]
        self._comparing.cancel()
        self._session.edit(
            "Change the import answers",
            {
                e.id: {"source": replace(e.source, options=options), "review": "unreviewed"}
                for e in entries
                if e.format
            },
        )
        self._session.opener.open([file for e in entries if not e.format for file in e.source.files], options)

    def _show(self, answer: tuple[Preview, tuple[str, ...]]) -> None:
        self.inspected.emit(*answer)
        alike = [
            e for e in self._session.records if e.id != self._entry.id and _state(e) == _state(self._entry)
        ]
        if answer[1]:
            self._comparing.submit(partial(_same_layout, answer[0], alike), self._take_similar)

    def _take_similar(self, entries: list[Entry]) -> None:
        self._similar = entries
        self.found_similar.emit(len(entries))


def _state(entry: Entry) -> object:
    """Files that wait for the same answers, or that were given the same ones."""
    return entry.format, entry.source.options, entry.failure and entry.failure.needs


def _brief(failure: Failure) -> str:
    return f"{failure.message.replace(failure.path, base_name(failure.path), 1)}."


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
