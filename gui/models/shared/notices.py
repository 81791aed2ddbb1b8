"""Messages to the user, and the record of those that were given."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Literal

from PySide6.QtCore import QObject, QUrl, Signal
from PySide6.QtGui import QDesktopServices

Level = Literal["info", "warning", "error"]
Remedy = tuple[str, Callable[[], object]]
"""A button's text and what it does."""

_MOST_KEPT = 100


@dataclass(frozen=True, eq=False)
class Notice:
    level: Level
    text: str
    remedies: tuple[Remedy, ...] = ()
    of_study: bool = True
    """Whether it goes when the study does."""
    stays: bool = False
    """Whether it is on show until closed, because to miss it would lose work."""
    when: datetime = field(default_factory=datetime.now)


class Notices(QObject):
    posted = Signal(Notice)
    withdrawn = Signal(Notice)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.kept: list[Notice] = []
        """Oldest first, whether or not they are still on show."""

    def info(self, text: str, *remedies: Remedy) -> None:
        self.post(Notice("info", text, remedies))

    def warn(self, text: str, *remedies: Remedy) -> None:
        self.post(Notice("warning", text, remedies))

    def error(self, text: str, *remedies: Remedy) -> None:
        self.post(Notice("error", text, remedies))

    def saved(self, text: str, path: Path) -> None:
        """Says that a file or a folder was written, and offers to open it."""
        folder: Remedy = ("Open folder", partial(self._open, path if path.is_dir() else path.parent))
        self.info(text, *([] if path.is_dir() else [("Open", partial(self._open, path))]), folder)

    def post(self, notice: Notice) -> None:
        twins = [old for old in self.kept if old.text == notice.text and old.of_study]
        for old in (
            twins or sorted(self.kept, key=lambda each: each.level != "info")[: len(self.kept) // _MOST_KEPT]
        ):
            self.withdraw(old)
        self.kept.append(notice)
        self.posted.emit(notice)

    def choose(self, notice: Notice, remedy: Remedy) -> None:
        """A remedy answers its problem, so that is withdrawn. One that does not help posts it again."""
        if notice.level != "info":
            self.withdraw(notice)
        remedy[1]()

    def withdraw(self, notice: Notice) -> None:
        if notice in self.kept:
            self.kept.remove(notice)
            self.withdrawn.emit(notice)

    def forget_study(self) -> None:
        for notice in [each for each in self.kept if each.of_study]:
            self.withdraw(notice)

    def _open(self, path: Path) -> None:
        if not (path.exists() and QDesktopServices.openUrl(QUrl.fromLocalFile(path))):
            self.warn(f"This computer could not open {path}.")
