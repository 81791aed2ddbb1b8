"""The window: menus, banner, the three workspaces and the status bar."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, cast

from PySide6.QtCore import QByteArray, QSettings, Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QIcon, QUndoGroup
from PySide6.QtWidgets import QMainWindow, QMessageBox, QStackedWidget, QTabBar, QWidget

from engine.version import __version__
from gui.models.browser.browsing import Browsing
from gui.models.session import Session
from gui.models.shared.wording import counted
from gui.models.window.document import Document
from gui.views.records.menu_commands import records_commands
from gui.views.theme import DARK, theme
from gui.views.widgets.command import Command, Need
from gui.views.widgets.layouts import column, held
from gui.views.widgets.lazy import LazyPage
from gui.views.widgets.message import MessagePane
from gui.views.widgets.tabs import underlined
from gui.views.window.banner import Banner
from gui.views.window.export_actions import ExportActions
from gui.views.window.menus import Menus
from gui.views.window.progress import ProgressStrip
from gui.views.window.study_actions import StudyActions
from gui.views.window.workspaces import WORKSPACES, Workspace
from resources import FOLDER

if TYPE_CHECKING:
    from gui.views.records.workspace import RecordsWorkspace

_WELCOME = (
    "Open raw accelerograms, or drop files, folders or zips here.\n"
    "Flingstep recovers the permanent displacement, says how sure it is, and separates it from the shaking."
)


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        dark = QSettings().value("window/dark", False, bool) is True
        theme().apply(dark=dark)
        self.session = Session(self)
        self.undo = QUndoGroup(self)
        self.browsing = Browsing(self.session)
        self.document = Document(self.session)
        self.study = StudyActions(self, self.session, self.document)
        self.exports = ExportActions(self, self.browsing)
        self.workspaces = {each.name: LazyPage(partial(self._build, each)) for each in WORKSPACES}
        starts = [
            ("Open records…", self.study.open_files),
            ("Open folder…", self.study.open_folder),
            ("Open study…", self.study.open_study),
            ("Demo record (synthetic)", self.study.open_demo),
        ]
        self.welcome = MessagePane("Flingstep", _WELCOME, starts)
        self.banner = Banner(self.session.notices)
        self.progress = ProgressStrip(self.session.activity)
        self.tabs = underlined(QTabBar())
        self.menus = Menus(self, self.undo, _commands(self))
        self.menus.actions["Dark theme"].setChecked(dark)
        self._stack = QStackedWidget()
        self._lay_out()
        self.tabs.currentChanged.connect(self._show_page)
        self.session.records.added.connect(self._show_page)
        self.session.records.was_reset.connect(self._show_page)
        self.session.record_requested.connect(lambda _: self.show_workspace("Records"))
        self.document.changed.connect(self._show_title)
        self._show_page()
        self._show_title()

    @property
    def records(self) -> "RecordsWorkspace":
        return cast("RecordsWorkspace", self.workspaces["Records"].content)

    @property
    def study_name(self) -> str:
        return self.document.path.stem if self.document.path else "Untitled study"

    def start(self, paths: Sequence[str]) -> None:
        self.study.offer_recovery()
        self.study.open_paths(paths)

    def show_workspace(self, name: str) -> None:
        self.tabs.setCurrentIndex(list(self.workspaces).index(name))

    def process_all(self) -> None:
        self.session.current.forget_files()
        self.session.backlog.process_all()
        self.statusBar().showMessage(
            f"Processing {counted(len(self.session.records), 'record')} again.", 4000
        )

    def write_report(self) -> None:
        self.exports.write_report(self.study_name)

    def save_picture(self, suffix: str) -> None:
        name, entry = self.tabs.tabText(self.tabs.currentIndex()), self.session.current.entry
        view = self.workspaces[name].content
        if name == "Records" and entry is not None:
            name = f"{entry.title} {self.records.tabs.tabText(self.records.tabs.currentIndex())}"
        self.exports.save_picture(getattr(view, "picture", view), name, suffix)

    def follow_theme_choice(self) -> None:
        dark = self.menus.actions["Dark theme"].isChecked()
        QSettings().setValue("window/dark", dark)
        theme().apply(dark=dark)

    def show_help(self, page: str) -> None:
        from gui.views.dialogs.manual import Manual

        (self.findChild(Manual) or Manual(self)).show_page(page)

    def show_about(self) -> None:
        QMessageBox.about(
            self, "Flingstep", f"Flingstep {__version__}\nA workbench for near-fault earthquake records."
        )

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        # Anything but a copy would let the file manager delete the originals.
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()
        self.study.open_paths([url.toLocalFile() for url in event.mimeData().urls() if url.isLocalFile()])

    def closeEvent(self, event: QCloseEvent) -> None:
        built = [page.content for page in self.workspaces.values() if page.built]
        if not (all(getattr(each, "may_close", lambda: True)() for each in built) and self.study.may_quit()):
            event.ignore()
            return
        self.document.drop_autosave()
        QSettings().setValue("window/geometry", self.saveGeometry())
        if self.workspaces["Records"].built:
            self.records.remember_layout()

    def _lay_out(self) -> None:
        self.setWindowIcon(QIcon(str(FOLDER / "icon.svg")))
        self.setAcceptDrops(True)
        self._stack.addWidget(self.welcome)
        for name, page in self.workspaces.items():
            self.tabs.addTab(name)
            self._stack.addWidget(page)
        layout = column(self.banner, self._stack, grow=self._stack)
        layout.setSpacing(0)
        if self.menuBar().isNativeMenuBar():
            layout.insertWidget(0, self.tabs)
        else:
            self.menuBar().setCornerWidget(self.tabs)
        self.setCentralWidget(held(layout))
        self.statusBar().addPermanentWidget(self.progress)
        self.statusBar().setFixedHeight(self.fontMetrics().height() + 9)
        geometry = QSettings().value("window/geometry")
        if not (isinstance(geometry, QByteArray) and self.restoreGeometry(geometry)):
            screen = self.screen().availableSize()
            self.resize(min(screen.width(), 1500), min(screen.height(), 900))
            if screen.width() <= 1500:
                self.setWindowState(Qt.WindowState.WindowMaximized)

    def _show_page(self) -> None:
        name, any_records = self.tabs.tabText(self.tabs.currentIndex()), bool(self.session.records)
        page = self.workspaces[name] if any_records or name != "Records" else self.welcome
        browser = page is self.workspaces["Records"]
        if self._stack.currentWidget() is not page:
            self._stack.setCurrentWidget(page)
            if browser:
                self.records.browser.list.setFocus()
        stack = getattr(self.workspaces[name].content, "undo", None) if name != "Records" else None
        self.undo.addStack(stack or self.session.undo)
        self.undo.setActiveStack(stack or self.session.undo)
        needs: dict[Need, bool] = {
            "records": any_records,
            "browser": browser,
            "picture": page is not self.welcome,
        }
        self.menus.enable({need for need, met in needs.items() if met})

    def _show_title(self) -> None:
        self.setWindowTitle(f"{self.study_name}[*] – Flingstep")
        self.setWindowModified(self.document.modified)

    def _build(self, workspace: Workspace) -> QWidget:
        built = workspace.build(self.browsing)
        if workspace.name == "Records":
            records = cast("RecordsWorkspace", built)
            records.answers_wanted.connect(self.study.answer_import)
            records.relink_wanted.connect(self.study.relink)
        return built


def _commands(window: MainWindow) -> dict[str, list[Command | None]]:
    study, exports = window.study, window.exports
    records = records_commands(window.browsing, lambda: window.records)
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
            *records.get("&Edit", []),
        ],
        "&Review": [
            Command("Process all", "Each with its own edits", window.process_all, ["F5"], "records"),
            *records.get("&Review", []),
        ],
        "&View": [
            *(
                Command(name, "Workspace", partial(window.show_workspace, name), [f"Ctrl+{number}"])
                for number, name in enumerate(window.workspaces, 1)
            ),
            None,
            *records.get("&View", []),
            Command(
                "Dark theme",
                "Light is easier to read in sunlight",
                window.follow_theme_choice,
                checked=lambda: theme().colors is DARK,
            ),
        ],
        "&Help": [
            Command("Manual", "It needs no network", partial(window.show_help, "first-record"), ["F1"]),
            Command("Shortcuts", "Keys and mouse", partial(window.show_help, "shortcuts")),
            Command("About Flingstep", "Version", window.show_about),
        ],
    }
