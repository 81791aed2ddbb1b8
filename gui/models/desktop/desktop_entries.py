"""The entries of the system that the window runs on."""

import sys
from typing import Protocol

from gui.models.desktop.linux_entries import LinuxEntries
from gui.models.desktop.start_command import start_command
from gui.models.desktop.windows_entries import WindowsEntries


class DesktopEntries(Protocol):
    menu: str
    """What this system calls the place that programs are started from."""

    def state(self) -> tuple[bool, bool]:
        """Whether there is a start icon, and whether studies open by double click."""

    def apply(self, *, start_icon: bool, double_click: bool) -> None:
        """Adds what is wanted, for this copy, and removes the rest. Raises OSError or WriteError."""


def desktop_entries() -> DesktopEntries | None:
    """None on macOS, where only an application bundle can claim a file type."""
    kinds: dict[str, type[LinuxEntries | WindowsEntries]] = {"linux": LinuxEntries, "win32": WindowsEntries}
    return kinds[sys.platform](start_command()) if sys.platform in kinds else None
