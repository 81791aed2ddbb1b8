import gc

import pytest
from PySide6.QtCore import QCoreApplication, QEvent, QSettings

from gui.models.jobs import all_idle, stop_all_jobs
from gui.models.session import Session
from gui.views.theme import theme


@pytest.fixture(autouse=True)
def own_desktop(qapp, tmp_path, monkeypatch):
    """Settings and application data of the test's own, and garbage collected on this thread only."""
    qapp.setOrganizationName("Flingstep")
    qapp.setApplicationName("Flingstep tests")
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(tmp_path / "settings"))
    monkeypatch.setenv("FLINGSTEP_HOME", str(tmp_path / "home"))
    theme().apply(dark=False)
    gc.disable()
    yield
    stop_all_jobs()
    QCoreApplication.processEvents()
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect()
    gc.enable()


@pytest.fixture
def settle(qtbot):
    """Waits until no background job is at work."""

    def wait():
        qtbot.waitUntil(all_idle, timeout=120_000)
        QCoreApplication.processEvents()
        qtbot.waitUntil(all_idle, timeout=120_000)

    return wait


@pytest.fixture
def session():
    return Session()


@pytest.fixture
def demo_session(session, settle):
    """A session showing the processed demo record."""
    from engine.synthetic import demo_record

    session.add_synthetic(demo_record())
    settle()
    return session
