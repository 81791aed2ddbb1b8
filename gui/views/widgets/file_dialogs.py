"""File dialogs that start in the folder last used."""

from pathlib import Path

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QFileDialog, QWidget

TABLES = "Tables (*.csv *.txt *.tsv);;All files (*)"
_KEY = "folders/last"


def ask_files(parent: QWidget, title: str, kinds: str = "All files (*)") -> list[str]:
    paths, _ = QFileDialog.getOpenFileNames(parent, title, _last_folder(), kinds)
    if paths:
        _remember(Path(paths[0]).parent)
    return paths


def ask_file(parent: QWidget, title: str, kinds: str = "All files (*)") -> Path | None:
    path, _ = QFileDialog.getOpenFileName(parent, title, _last_folder(), kinds)
    return _remember(Path(path).parent) / Path(path).name if path else None


def ask_folder(parent: QWidget, title: str) -> Path | None:
    path = QFileDialog.getExistingDirectory(parent, title, _last_folder())
    return _remember(Path(path)) if path else None


def ask_save_path(parent: QWidget, title: str, name: str, kinds: str) -> Path | None:
    """The dialog adds the suffix of `name` where none is typed, and asks before overwriting."""
    dialog = QFileDialog(parent, title, _last_folder(), kinds)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(Path(name).suffix.lstrip("."))
    dialog.selectFile(name)
    path = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
    dialog.deleteLater()
    return None if path is None else _remember(path.parent) / path.name


def _last_folder() -> str:
    return str(QSettings().value(_KEY, ""))


def _remember(folder: Path) -> Path:
    QSettings().setValue(_KEY, str(folder))
    return folder
