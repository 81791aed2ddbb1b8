"""A Start menu shortcut, and the study's file type in the user's own part of the registry."""

import ctypes
import subprocess
import sys
import uuid
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QStandardPaths
from PySide6.QtGui import QIcon

from engine.study.study_file import SUFFIX
from gui.models.shared.folders import data_folder
from resources import FOLDER

_CLASSES = r"Software\Classes"
_TYPE = "Flingstep.Study"
_SHELL_LINK = "00021401-0000-0000-C000-000000000046"
_I_SHELL_LINK, _I_PERSIST_FILE = (
    "000214F9-0000-0000-C000-000000000046",
    "0000010B-0000-0000-C000-000000000046",
)
# Places in the tables of methods of IUnknown, IShellLinkW and IPersistFile.
_QUERY, _RELEASE, _SAVE, _SET_FOLDER, _SET_ARGUMENTS, _SET_ICON, _SET_PATH = 0, 2, 6, 9, 11, 17, 20
_ASSOCIATIONS_CHANGED = 0x08000000


def registry_values(command: Sequence[str], icon: Path) -> dict[str, str]:
    """The default value of each key under Software\\Classes, parents first."""
    return {
        SUFFIX: _TYPE,
        _TYPE: "Flingstep study",
        rf"{_TYPE}\DefaultIcon": f"{icon},0",
        rf"{_TYPE}\shell": "open",
        rf"{_TYPE}\shell\open": "",
        rf"{_TYPE}\shell\open\command": " ".join(f'"{part}"' for part in (*command, "%1")),
    }


class WindowsEntries:
    menu = "Start menu"

    def __init__(self, command: Sequence[str]) -> None:
        self._command = command
        self._icon = data_folder() / "flingstep.ico"
        programs = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.ApplicationsLocation)
        self._shortcut = Path(programs, "Flingstep.lnk")

    def state(self) -> tuple[bool, bool]:
        return self._shortcut.is_file(), _read(SUFFIX) == _TYPE

    def apply(self, *, start_icon: bool, double_click: bool) -> None:
        if start_icon or double_click:
            self._icon.parent.mkdir(parents=True, exist_ok=True)
            QIcon(str(FOLDER / "icon.svg")).pixmap(256).save(str(self._icon))
        else:
            self._icon.unlink(missing_ok=True)
        if start_icon:
            self._shortcut.parent.mkdir(parents=True, exist_ok=True)
            _write_shortcut(self._shortcut, self._command, self._icon)
        else:
            self._shortcut.unlink(missing_ok=True)
        values = registry_values(self._command, self._icon)
        if not double_click and _read(SUFFIX) != _TYPE:
            # Another program has taken the suffix since, and keeps it.
            del values[SUFFIX]
        _write_keys(values, wanted=double_click)


def _read(key: str) -> str:
    if sys.platform == "win32":
        import winreg

        with suppress(OSError):
            return winreg.QueryValue(winreg.HKEY_CURRENT_USER, rf"{_CLASSES}\{key}")
    return ""


def _write_keys(values: dict[str, str], *, wanted: bool) -> None:
    if sys.platform == "win32":
        import winreg

        for key in values if wanted else reversed(values):
            path = rf"{_CLASSES}\{key}"
            winreg.SetValue(winreg.HKEY_CURRENT_USER, path, winreg.REG_SZ, values[key] if wanted else "")
            if not wanted:
                # A key under which Windows has put keys of its own cannot go, and stays empty.
                with suppress(OSError):
                    winreg.DeleteKey(winreg.HKEY_CURRENT_USER, path)
        ctypes.windll.shell32.SHChangeNotify(_ASSOCIATIONS_CHANGED, 0, None, None)


def _write_shortcut(path: Path, command: Sequence[str], icon: Path) -> None:
    """Through the shell's own interface, since Qt's links take no arguments. Raises OSError."""
    if sys.platform == "win32":

        def call(target: ctypes.c_void_p, place: int, *arguments: object) -> None:
            methods = ctypes.cast(target, ctypes.POINTER(ctypes.POINTER(ctypes.c_void_p))).contents
            kinds = [ctypes.c_wchar_p if isinstance(each, str) else ctypes.c_void_p for each in arguments]
            ctypes.WINFUNCTYPE(ctypes.HRESULT, ctypes.c_void_p, *kinds)(methods[place])(target, *arguments)

        link, file = ctypes.c_void_p(), ctypes.c_void_p()
        ctypes.windll.ole32.CoInitialize(None)
        ctypes.oledll.ole32.CoCreateInstance(
            uuid.UUID(_SHELL_LINK).bytes_le, None, 1, uuid.UUID(_I_SHELL_LINK).bytes_le, ctypes.byref(link)
        )
        try:
            call(link, _SET_PATH, command[0])
            call(link, _SET_ARGUMENTS, subprocess.list2cmdline(command[1:]))
            call(link, _SET_FOLDER, str(Path.home()))
            call(link, _SET_ICON, str(icon), 0)
            call(link, _QUERY, uuid.UUID(_I_PERSIST_FILE).bytes_le, ctypes.byref(file))
            call(file, _SAVE, str(path), 1)
        finally:
            for each in filter(None, (file, link)):
                call(each, _RELEASE)
