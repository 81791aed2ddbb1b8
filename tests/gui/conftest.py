import gc

import pytest
from PySide6.QtCore import QCoreApplication, QEvent, QSettings
from PySide6.QtWidgets import QHeaderView

from gui.models.shared.display_units import display_units
from gui.models.shared.jobs import stop_all_jobs
from tests.gui.user import User


@pytest.fixture(autouse=True)
def own_desktop(qapp, tmp_path, monkeypatch):
    """Settings and application data of the test's own, and garbage collected on this thread only."""
    qapp.setOrganizationName("Flingstep")
    qapp.setApplicationName("Flingstep tests")
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(tmp_path / "settings"))
    monkeypatch.setenv("FLINGSTEP_HOME", str(tmp_path / "home"))
    display_units.cache_clear()
    gc.disable()
    yield
    stop_all_jobs()
    QCoreApplication.processEvents()
    for window in qapp.topLevelWidgets():
        if window.inherits("QMainWindow"):
            window.deleteLater()
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect()
    gc.enable()


@pytest.fixture(autouse=True)
def checked_columns(monkeypatch):
    """Qt writes out of bounds for a column that is not there, and only sometimes crashes."""
    unchecked = QHeaderView.setSectionResizeMode

    def checked(header, *arguments):
        assert len(arguments) == 1 or 0 <= arguments[0] < header.count()
        unchecked(header, *arguments)

    monkeypatch.setattr(QHeaderView, "setSectionResizeMode", checked)


@pytest.fixture
def user(qtbot):
    """Someone at an empty window. Through qtbot, an exception in any slot fails the test."""
    return User()


@pytest.fixture
def demo(user):
    user.click(user.window.welcome.buttons[-1])
    return user
