import threading

import pytest
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication

from msaview.editing.jobs import pool
from msaview.gui.shell.main_window import MainWindow
from msaview.gui.shell.tab import SORT_SETTING
from tests.gui import used_workers
from tests.gui.driver import Driver


@pytest.fixture(scope="session")
def workers():
    yield used_workers.Loan
    used_workers.end_all()


@pytest.fixture
def user(qtbot, tmp_path, monkeypatch, workers):
    monkeypatch.setattr(pool, "_Worker", workers)
    threads = set(threading.enumerate())
    window = MainWindow()
    window.settings.set(SORT_SETTING, False)  # a tree must not move rows between two clicks
    window.showNormal()
    window.resize(1366, 740)
    window.activateWindow()
    qtbot.waitUntil(window.isActiveWindow)
    driver = Driver(qtbot, window, tmp_path)
    yield driver
    driver.timer.stop()
    window.shut()
    window.hide()
    window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    assert driver.surprises == []
    assert driver.answers == []
    assert set(threading.enumerate()) <= threads | used_workers.threads()
