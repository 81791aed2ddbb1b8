"""The menus and their shortcuts."""

from PySide6.QtGui import QAction, QKeySequence, QUndoGroup
from PySide6.QtWidgets import QMainWindow

from gui.views.widgets.command import Command, MenuCommands, Need
from gui.views.widgets.icons import set_icon


class Menus:
    def __init__(self, window: QMainWindow, undo: QUndoGroup, menus: MenuCommands) -> None:
        self.actions: dict[str, QAction] = {}
        self._needs: dict[QAction, Need] = {}
        for title, commands in menus.items():
            menu = window.menuBar().addMenu(title)
            if title == "&Edit":
                menu.addActions([self._history(window, undo, "Undo"), self._history(window, undo, "Redo")])
            for command in commands:
                if command is None:
                    menu.addSeparator()
                else:
                    menu.addAction(self._action(window, command))

    def enable(self, met: set[Need]) -> None:
        for action, need in self._needs.items():
            action.setEnabled(not need or need in met)

    def _action(self, window: QMainWindow, command: Command) -> QAction:
        action = QAction(command.text, window)
        action.setStatusTip(command.tip)
        action.setShortcuts([QKeySequence(key) for key in command.keys])
        action.setAutoRepeat(command.repeats)
        action.setCheckable(command.checked is not None)
        if command.icon:
            set_icon(action, command.icon)
        action.triggered.connect(lambda: command.run())
        self.actions[command.text.rstrip("…")] = action
        self._needs[action] = command.needs
        return action

    def _history(self, window: QMainWindow, stack: QUndoGroup, name: str) -> QAction:
        action = stack.createUndoAction(window) if name == "Undo" else stack.createRedoAction(window)
        keys = ("Ctrl+Z",) if name == "Undo" else ("Ctrl+Shift+Z", "Ctrl+Y")
        action.setShortcuts([QKeySequence(key) for key in keys])
        self.actions[name] = action
        return action
