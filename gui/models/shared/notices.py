"""Messages for the banner."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from PySide6.QtCore import QObject, Signal

Level = Literal["info", "warning", "error"]
Remedy = tuple[str, Callable[[], object]]
"""A button's text and what it does."""


@dataclass(frozen=True)
class Notice:
    level: Level
    text: str
    remedies: tuple[Remedy, ...] = ()


class Notices(QObject):
    posted = Signal(Notice)

    def info(self, text: str, *remedies: Remedy) -> None:
        self.posted.emit(Notice("info", text, remedies))

    def warn(self, text: str, *remedies: Remedy) -> None:
        self.posted.emit(Notice("warning", text, remedies))

    def error(self, text: str, *remedies: Remedy) -> None:
        self.posted.emit(Notice("error", text, remedies))
