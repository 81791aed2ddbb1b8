"""The command that starts this copy of the window with no console."""

import sys
from pathlib import Path

from resources import FOLDER

_WINDOW_PROGRAM = "flingstep-window.exe"


def start_command() -> list[str]:
    """Links are not followed, because a virtual environment's Python is a link that must stay one."""
    program, windows = Path(sys.executable).absolute(), sys.platform == "win32"
    if getattr(sys, "frozen", False):
        windowed = program.with_name(_WINDOW_PROGRAM)
        return [str(windowed if windows and windowed.is_file() else program)]
    windowed = program.with_name("pythonw.exe")
    return [
        str(windowed if windows and windowed.is_file() else program),
        str(FOLDER.absolute().parent / "main.py"),
    ]
