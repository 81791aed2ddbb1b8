"""Plain text in any script, broken into lines of a given width."""

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QTextLayout, QTextOption

from gui.views.figures.ink import Ink, paper_font
from gui.views.report.blocks import Paragraph

LEADING = 1.35


class WrappedText:
    def __init__(self, paragraph: Paragraph, width: float, *, right: bool = False) -> None:
        self._role, self.line_height = paragraph.role, LEADING * paragraph.size
        text = "\u2028".join(paragraph.text.expandtabs(4).splitlines())
        self._layout = QTextLayout(text, paper_font(paragraph.size, bold=paragraph.bold))
        option = QTextOption(Qt.AlignmentFlag.AlignRight if right else Qt.AlignmentFlag.AlignLeading)
        # Chinese and Japanese have no spaces, and a file's name may be longer than a line.
        option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
        option.setUseDesignMetrics(True)
        self._layout.setTextOption(option)
        self._layout.beginLayout()
        self._baseline = 1.02 * paragraph.size
        while (line := self._layout.createLine()).isValid():
            line.setLineWidth(width)
        self._layout.endLayout()
        self.lines = self._layout.lineCount()

    @property
    def widest(self) -> float:
        return max((self._layout.lineAt(each).naturalTextWidth() for each in range(self.lines)), default=0.0)

    def draw(self, x: float, y: float, first: int, count: int, ink: Ink) -> None:
        """Some of the lines, from this top left corner."""
        ink.painter.setPen(ink.color(self._role))
        for place, index in enumerate(range(first, min(first + count, self.lines))):
            line = self._layout.lineAt(index)
            line.draw(ink.painter, QPointF(x, y + place * self.line_height + self._baseline - line.ascent()))
