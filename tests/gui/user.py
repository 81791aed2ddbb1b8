"""Works the window as a person does: by mouse, keys, menus and file dialogs."""

import os
import time
from contextlib import contextmanager
from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractSpinBox, QApplication, QDialog, QLineEdit, QListView

from gui.models.shared.jobs import all_idle
from gui.views.records.view_bar import TABS
from gui.views.window.main_window import MainWindow
from tests.gui import mouse
from tests.gui.mouse import wait

_QUIET_MS = 70
"""Longer than the timers that start background work."""


def wait_until(condition, timeout_s=120):
    deadline = time.monotonic() + timeout_s
    while not condition():
        assert time.monotonic() < deadline
        wait(5)


def clipped_numbers(window):
    return [
        f"{box.accessibleName()} {box.text()}"
        for box in window.findChildren(QAbstractSpinBox)
        if box.isVisible() and box.fontMetrics().horizontalAdvance(box.text()) > box.lineEdit().width()
    ]


class User:
    def __init__(self):
        self.window = MainWindow()
        self.window.showNormal()
        self.window.resize(1366, 745)
        self.window.activateWindow()
        assert QTest.qWaitForWindowActive(self.window)
        self.session, self.current = self.window.session, self.window.session.current

    @property
    def records(self):
        return self.window.records

    @property
    def banner(self):
        """All that the user has been told and not yet dealt with."""
        return " ".join(notice.text for notice in self.session.notices.kept)

    @property
    def listed(self):
        return [entry.title for entry in self.window.browsing.listed.entries()]

    def settle(self):
        while True:
            wait_until(all_idle)
            wait(_QUIET_MS)
            if all_idle():
                return

    def look(self, name):
        """Checks that all fits a laptop, and saves a screenshot if FLINGSTEP_SHOTS names a folder."""
        least = self.window.minimumSizeHint()
        assert least.width() <= 1366 and least.height() <= 720
        assert not (clipped := clipped_numbers(QApplication.activeModalWidget() or self.window)), clipped
        if folder := os.environ.get("FLINGSTEP_SHOTS"):
            wait(300)
            (QApplication.activeModalWidget() or self.window).grab().save(str(Path(folder, f"{name}.png")))

    def open(self, *paths):
        self.window.start([str(path) for path in paths])
        self.settle()

    def click(self, widget):
        assert widget.isVisible() and widget.isEnabled()
        point = widget.rect().center()
        if widget.inherits("QCheckBox"):
            point.setX(8)
        QTest.mouseClick(widget, mouse.LEFT, pos=point)
        self.settle()

    def click_row(self, view, row, column=0, modifier=mouse.PLAIN):
        QTest.mouseClick(
            view.viewport(), mouse.LEFT, modifier, view.visualRect(view.model().index(row, column)).center()
        )
        self.settle()

    def click_point(self, plot, x, y):
        viewport, point = plot.getViewWidget().viewport(), mouse.pixel(plot, x, y)
        mouse.drag(viewport, point, point, steps=0)
        self.settle()

    def tab(self, bar, name):
        place = [bar.tabText(each) for each in range(bar.count())].index(name)
        QTest.mouseClick(bar, mouse.LEFT, pos=bar.tabRect(place).center())
        self.settle()

    def view(self, name):
        """By the name of its page, which may lie behind a tab of another name."""
        self.tab(self.records.tabs, next(tab.name for tab in TABS if name in tab.pages))
        if name in self.records.bar.page_buttons:
            self.click(self.records.bar.page_buttons[name])
        return self.records.view

    def step(self, name):
        """A section of the steps panel, unfolded."""
        section = getattr(self.records.steps, name)
        if not section.heading.isChecked():
            self.click(section.heading)
        return section

    def choose(self, button, text):
        """An item of a button's menu."""
        menu = button.menu()
        menu.popup(button.mapToGlobal(button.rect().bottomLeft()))
        action = next(each for each in menu.actions() if each.text().startswith(text))
        QTest.mouseClick(menu, mouse.LEFT, pos=menu.actionGeometry(action).center())
        self.settle()

    def workspace(self, name):
        self.tab(self.window.tabs, name)
        return self.window.workspaces[name].content

    def press(self, keys):
        self.window.activateWindow()
        wait_until(lambda: QApplication.focusWindow() is self.window.windowHandle())
        QTest.keySequence(QApplication.focusWidget() or self.window, keys)
        self.settle()

    def menu(self, name):
        assert self.window.menus.actions[name].isEnabled()
        self.window.menus.actions[name].trigger()
        self.settle()

    def remedy(self, text):
        """On its toast or, once that has gone, among the messages."""
        cards = self.window.toasts.cards
        if not any(text in card.buttons for card in cards):
            self.click(self.window.messages)
            cards = self.dialog().cards
        self.click(next(card.buttons[text] for card in cards if text in card.buttons))

    def save(self, path):
        with self.answering(path):
            self.press("Ctrl+S")

    def pick(self, box, text):
        box.showPopup()
        box.view().setCurrentIndex(box.model().index(box.findText(text, Qt.MatchFlag.MatchStartsWith), 0))
        QTest.keyClick(box.view(), Qt.Key.Key_Return)
        self.settle()
        assert box.currentText().startswith(text)

    def type(self, box, text, enter=True):
        box.setFocus()
        box.selectAll()
        QTest.keyClicks(box, text)
        if enter:
            QTest.keyClick(box, Qt.Key.Key_Return)
        self.settle()

    def type_cell(self, editor, index, key, text):
        cell = editor.cell(index, key)
        editor.table.setCurrentItem(cell)
        editor.table.editItem(cell)
        self.type(editor.table.indexWidget(editor.table.currentIndex()), text)

    def dialog(self):
        return next(each for each in self.window.findChildren(QDialog) if each.isVisible())

    @contextmanager
    def answering(self, answer):
        """Answers the dialog that the block opens: with a path, a message box's button, or a function."""
        answered = []

        def respond():
            dialog = QApplication.activeModalWidget()
            if dialog is None or answered:
                return
            answered.append(dialog)
            if isinstance(answer, Path):
                # A selected file outranks the typed name, and the dialog starts in an earlier test's folder.
                dialog.findChild(QListView, "listView").clearSelection()
                dialog.findChild(QLineEdit, "fileNameEdit").setText(str(answer))
                dialog.accept()
            elif callable(answer):
                answer(dialog)
            else:
                dialog.button(answer).click()

        timer = QTimer(interval=10, timeout=respond)
        timer.start()
        yield
        timer.stop()
        assert answered
        self.settle()
