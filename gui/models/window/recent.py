"""The studies that this user had open lately, and where they left off in each."""

import json
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, QSettings, Signal

_KEY = "studies/recent"
_MOST = 8


@dataclass(frozen=True)
class RecentStudy:
    path: str
    used: float
    """Seconds since 1970."""
    records: int
    reviewed: int
    fingerprint: str
    """Of the file that `left_off` belongs to. Merely looking at a study does not write to it."""
    left_off: dict[str, Any] = field(default_factory=dict)


class RecentStudies(QObject):
    changed = Signal()

    @property
    def studies(self) -> list[RecentStudy]:
        """Newest first. Read afresh, since other windows add to them."""
        with suppress(ValueError, TypeError):
            return [RecentStudy(**each) for each in json.loads(str(QSettings().value(_KEY, "[]")))]
        return []

    def of(self, path: Path) -> RecentStudy | None:
        return next((each for each in self.studies if each.path == str(path)), None)

    def note(self, study: RecentStudy) -> None:
        self._store([study, *(each for each in self.studies if each.path != study.path)][:_MOST])

    def forget(self, path: Path | None = None) -> None:
        """One, or all."""
        self._store([each for each in self.studies if path is not None and each.path != str(path)])

    def _store(self, studies: list[RecentStudy]) -> None:
        QSettings().setValue(_KEY, json.dumps([asdict(each) for each in studies]))
        self.changed.emit()
