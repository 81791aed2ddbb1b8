"""Where the program keeps its own files for this user."""

import os
from pathlib import Path

from PySide6.QtCore import QStandardPaths


def data_folder() -> Path:
    usual = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.AppLocalDataLocation)
    return Path(os.environ.get("FLINGSTEP_HOME", usual)).absolute()


def synthetic_folder() -> Path:
    return data_folder() / "synthetic"
