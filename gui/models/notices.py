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
    remedy: Remedy | None = None


class Notices(QObject):
    posted = Signal(Notice)

    def info(self, text: str, remedy: Remedy | None = None) -> None:
        self.posted.emit(Notice("info", text, remedy))

    def warn(self, text: str, remedy: Remedy | None = None) -> None:
        self.posted.emit(Notice("warning", text, remedy))

    def error(self, text: str, remedy: Remedy | None = None) -> None:
        self.posted.emit(Notice("error", text, remedy))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
