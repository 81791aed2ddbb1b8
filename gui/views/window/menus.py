"""The menus and their shortcuts."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Literal

from PySide6.QtGui import QAction, QKeySequence

if TYPE_CHECKING:
    from gui.views.window.main_window import MainWindow

Need = Literal["", "records", "browser", "picture"]
"""Any record in the study; the browser on show; or anything on show to take a picture of."""


@dataclass(frozen=True)
class Command:
    text: str
    tip: str
    run: Callable[[], object]
    keys: Sequence[str] = ()
    needs: Need = ""


class Menus:
    def __init__(self, window: "MainWindow") -> None:
        self.actions: dict[str, QAction] = {}
        self._needs: dict[QAction, Need] = {}
        for title, commands in _commands(window).items():
            menu = window.menuBar().addMenu(title)
            if title == "&Edit":
                menu.addActions([self._history(window, "Undo"), self._history(window, "Redo")])
            for command in commands:
                if command is None:
                    menu.addSeparator()
                else:
                    menu.addAction(self._action(window, command))
        self.actions["Dark theme"].setCheckable(True)

    def enable(self, met: set[Need]) -> None:
        for action, need in self._needs.items():
            action.setEnabled(not need or need in met)

    def _action(self, window: "MainWindow", command: Command) -> QAction:
        action = QAction(command.text, window)
        action.setStatusTip(command.tip)
        action.setShortcuts([QKeySequence(key) for key in command.keys])
        action.triggered.connect(lambda: command.run())
        self.actions[command.text.rstrip("…")] = action
        self._needs[action] = command.needs
        return action

    def _history(self, window: "MainWindow", name: str) -> QAction:
        stack = window.undo
        action = stack.createUndoAction(window) if name == "Undo" else stack.createRedoAction(window)
        keys = ("Ctrl+Z",) if name == "Undo" else ("Ctrl+Shift+Z", "Ctrl+Y")
        action.setShortcuts([QKeySequence(key) for key in keys])
        self.actions[name] = action
        return action


def _commands(window: "MainWindow") -> dict[str, list[Command | None]]:
    study, exports, browsing = window.study, window.exports, window.browsing
    return {
        "&File": [
            Command("Open records…", "Add files or zips to the study", study.open_files, ["Ctrl+O"]),
            Command("Open folder…", "Add every record under a folder", study.open_folder, ["Ctrl+Shift+O"]),
            Command("Open the demo record", "A synthetic record with a known fling", study.open_demo),
            None,
            Command("New study", "Start again with no records", study.new_study, ["Ctrl+N"]),
            Command("Open study…", "Go on with saved work", study.open_study),
            Command("Save study", "Keep the edits, reviews and numbers", study.save, ["Ctrl+S"]),
            Command("Save study as…", "Save under another name", study.save_as, ["Ctrl+Shift+S"]),
            Command("Find missing files…", "Relink records that have moved", study.relink, needs="records"),
            None,
            Command(
                "Export motions…", "Traces and a flatfile", exports.export_motions, ["Ctrl+E"], "records"
            ),
            Command(
                "Save QC report…", "A PDF of the listed records", window.write_report, ["Ctrl+P"], "records"
            ),
            Command(
                "Save picture as PNG…", "The view on show", partial(window.save_picture, "png"), (), "picture"
            ),
            Command(
                "Save picture as SVG…", "The view on show", partial(window.save_picture, "svg"), (), "picture"
            ),
            None,
            Command("Quit", "Close Flingstep", window.close, ["Ctrl+Q"]),
        ],
        "&Edit": [
            None,
            Command(
                "Record details…",
                "Station, coordinates and azimuths",
                study.edit_details,
                ["Ctrl+I"],
                "browser",
            ),
            Command(
                "Station coordinates…",
                "From a table, for records that lack them",
                study.import_coordinates,
                needs="records",
            ),
            Command("Import answers…", "Unit, interval and columns", study.answer_import, needs="browser"),
            Command(
                "Apply recipe to selection",
                "Process them like the record on show",
                browsing.apply_recipe,
                (),
                "browser",
            ),
            Command("Remove from study", "The files themselves stay", browsing.remove, ["Del"], "browser"),
        ],
        "&Review": [
            Command("Process all", "Each with its own edits", window.process_all, ["F5"], "records"),
            Command("Doubtful first", "Sort by verdict", partial(browsing.listed.sort, 0), ["D"], "browser"),
            None,
            Command("Next record", "Down the list", partial(browsing.step, 1), ["J", "PgDown"], "browser"),
            Command("Previous record", "Up the list", partial(browsing.step, -1), ["K", "PgUp"], "browser"),
            None,
            Command("Accept", "And move on", partial(browsing.review, "accepted"), ["A"], "browser"),
            Command("Flag", "And move on", partial(browsing.review, "flagged"), ["F"], "browser"),
            Command("Reject", "And move on", partial(browsing.review, "rejected"), ["R"], "browser"),
            Command(
                "Clear review", "Back to unreviewed", partial(browsing.review, "unreviewed"), ["U"], "browser"
            ),
            Command("Write a note", "On the record on show", window.focus_note, ["N"], "browser"),
        ],
        "&View": [
            *(
                Command(name, "Workspace", partial(window.show_workspace, name), [f"Ctrl+{number}"])
                for number, name in enumerate(window.workspaces, 1)
            ),
            None,
            Command(
                "Filter records", "By station, format or note", window.focus_filter, ["Ctrl+F"], "browser"
            ),
            Command("Dark theme", "Light is easier to read in sunlight", window.follow_theme_choice),
        ],
        "&Help": [
            Command("Manual", "It needs no network", partial(window.show_help, "first-record"), ["F1"]),
            Command("Shortcuts", "Keys and mouse", partial(window.show_help, "shortcuts")),
            Command("About Flingstep", "Version", window.show_about),
        ],
    }
