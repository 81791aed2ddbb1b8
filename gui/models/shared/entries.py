"""The study's entries, in the order they were opened."""

from collections.abc import Iterable, Iterator, Sequence

from PySide6.QtCore import QObject, Signal

from engine.study.entry import Entry


class Records(QObject):
    """Signals are shaped so that an item model can follow them row by row."""

    about_to_add = Signal(int, int)
    added = Signal()
    about_to_reset = Signal()
    was_reset = Signal()
    entry_changed = Signal(str)
    changed = Signal()
    """After any of the above."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._entries: list[Entry] = []
        self._rows: dict[str, int] = {}

    def __len__(self) -> int:
        return len(self._entries)

    def __iter__(self) -> Iterator[Entry]:
        return iter(tuple(self._entries))

    def __bool__(self) -> bool:
        return bool(self._entries)

    def at(self, row: int) -> Entry:
        return self._entries[row]

    def row_of(self, entry_id: str) -> int:
        return self._rows[entry_id]

    def get(self, entry_id: str | None) -> Entry | None:
        return self._entries[self._rows[entry_id]] if entry_id in self._rows else None

    def add(self, entries: Sequence[Entry]) -> None:
        if not entries:
            return
        self.about_to_add.emit(len(self), len(self) + len(entries) - 1)
        self._rows.update({entry.id: len(self) + place for place, entry in enumerate(entries)})
        self._entries.extend(entries)
        self.added.emit()
        self.changed.emit()

    def put(self, entry: Entry) -> None:
        """Replaces the entry of the same id, if it is still there. Users' edits go through `Session.edit`."""
        if self.get(entry.id) in (None, entry):
            return
        self._entries[self._rows[entry.id]] = entry
        self.entry_changed.emit(entry.id)
        self.changed.emit()

    def reset(self, entries: Iterable[Entry]) -> None:
        fresh = list(entries)
        self.about_to_reset.emit()
        self._entries = fresh
        self._rows = {entry.id: row for row, entry in enumerate(fresh)}
        self.was_reset.emit()
        self.changed.emit()
