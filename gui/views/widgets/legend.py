"""A row of line samples above a plot, which can also switch their curves."""

from collections.abc import Mapping

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QIcon, QPainter, QPixmap
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QLabel, QWidget

from gui.views.theme import Colors, Role, styled
from gui.views.widgets.plots import pen
from gui.views.widgets.text import plain_label


def line_icon(colors: Colors, role: Role | int, *, dashed: bool = False) -> QIcon:
    picture = QPixmap(32, 32)
    picture.fill(Qt.GlobalColor.transparent)
    with QPainter(picture) as painter:
        painter.setPen(pen(colors, role, width=5, dashed=dashed))
        painter.drawLine(0, 16, 32, 16)
    return QIcon(picture)


class Legend(QWidget):
    toggled = Signal()

    def __init__(self, entries: Mapping[Role, tuple[str, str]]) -> None:
        """Each role has a name and a tooltip."""
        super().__init__()
        self.boxes = {role: QCheckBox(name) for role, (name, _) in entries.items()}
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for role, box in self.boxes.items():
            box.setChecked(True)
            box.setToolTip(entries[role][1])
            box.toggled.connect(lambda _: self.toggled.emit())
            layout.addWidget(box)
        styled(self, self._restyle)

    def shows(self, role: Role) -> bool:
        return self.boxes[role].isChecked()

    def _restyle(self, colors: Colors) -> None:
        for role, box in self.boxes.items():
            box.setIcon(line_icon(colors, role))


def key(*entries: tuple[Role | int, str], dashed: tuple[str, ...] = ()) -> QWidget:
    """Line samples with their names, that switch nothing."""
    holder = QWidget()
    layout = QHBoxLayout(holder)
    layout.setContentsMargins(0, 0, 0, 0)
    samples = [QLabel() for _ in entries]
    for sample, (_, name) in zip(samples, entries, strict=True):
        layout.addWidget(sample)
        layout.addWidget(plain_label(f"{name}  "))

    def restyle(colors: Colors) -> None:
        for sample, (role, name) in zip(samples, entries, strict=True):
            sample.setPixmap(line_icon(colors, role, dashed=name in dashed).pixmap(16, 16))

    styled(holder, restyle)
    return holder
