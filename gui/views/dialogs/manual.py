"""The manual, from the pages that ship with the program."""

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QTextDocument, QTextTable
from PySide6.QtWidgets import QDialog, QListWidget, QTextBrowser, QWidget

from gui.views.widgets.layouts import row
from resources import manual_folder

_FIRST = ("first-record", "shortcuts", "methods", "formats", "studies", "site-effects", "simulation")


class Manual(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Flingstep manual")
        folder = manual_folder()
        self._pages = list(
            dict.fromkeys([*(folder / f"{name}.md" for name in _FIRST), *sorted(folder.glob("*.md"))])
        )
        self.contents = QListWidget()
        self.contents.setMaximumWidth(220)
        self.contents.addItems(
            [page.read_text("utf-8").partition("\n")[0].lstrip("# ") for page in self._pages]
        )
        self.page = QTextBrowser(openLinks=False)
        self.page.document().setDocumentMargin(14)
        self.setLayout(row(self.contents, self.page, grow=self.page, margins=(6, 6, 6, 6)))
        self.resize(1080, 660)
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        self.contents.currentRowChanged.connect(self._load)
        self.page.anchorClicked.connect(lambda link: self.show_page(link.fileName().removesuffix(".md")))

    def show_page(self, name: str) -> None:
        names = [page.stem for page in self._pages]
        if name in names:
            self.contents.setCurrentRow(names.index(name))
        self.show()
        self.raise_()

    def _load(self, place: int) -> None:
        url = QUrl.fromLocalFile(str(self._pages[place]))
        self.page.setSource(url, QTextDocument.ResourceType.MarkdownResource)
        for table in self.page.document().rootFrame().childFrames():
            if isinstance(table, QTextTable):
                style = table.format()
                style.setCellPadding(4)
                table.setFormat(style)
