"""A row of line samples above a plot, which can also switch their curves."""

from collections.abc import Collection, Mapping

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QIcon, QPainter, QPixmap
from PySide6.QtWidgets import QHBoxLayout, QLabel, QToolButton, QWidget

from gui.views.plotting.plots import pen
from gui.views.theme import Colors, Role, styled
from gui.views.widgets.layouts import FLUSH, row
from gui.views.widgets.text import plain_label

_SWITCH_STYLE = """
QToolButton {{ color: {colors.muted}; padding: 2px 0 2px 3px; }}
QToolButton:checked {{ color: {colors.text}; background: {colors.hover}; }}
"""


def line_icon(colors: Colors, role: Role | int, *, dashed: bool = False) -> QIcon:
    picture = QPixmap(32, 32)
    picture.fill(Qt.GlobalColor.transparent)
    with QPainter(picture) as painter:
        painter.setPen(pen(colors, role, width=5, dashed=dashed))
        painter.drawLine(0, 16, 32, 16)
    return QIcon(picture)


class Legend(QWidget):
    toggled = Signal()

    def __init__(self, entries: Mapping[Role, tuple[str, str]], off: Collection[Role] = ()) -> None:
        """Each role has a name and a tooltip."""
        super().__init__()
        self.legend_names = {role: name for role, (name, _) in entries.items()}
        self.boxes = {role: QToolButton() for role in entries}
        for role, box in self.boxes.items():
            box.setText(entries[role][0])
            box.setToolTip(f"{entries[role][1]} Click to show or hide it.")
            box.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
            box.setIconSize(QSize(11, 11))
            box.setCheckable(True)
            box.setChecked(role not in off)
            box.toggled.connect(lambda _: self.toggled.emit())
        self.setLayout(row(*self.boxes.values(), margins=FLUSH, spacing=2))
        styled(self, self._restyle)

    def shows(self, role: Role) -> bool:
        return self.boxes[role].isChecked()

    def _restyle(self, colors: Colors) -> None:
        self.setStyleSheet(_SWITCH_STYLE.format(colors=colors))
        for role, box in self.boxes.items():
            box.setIcon(line_icon(colors, role))


class _Key(QWidget):
    def __init__(self, names: Mapping[Role | int, str]) -> None:
        super().__init__()
        self.legend_names = names


def key(*entries: tuple[Role | int, str], dashed: tuple[str, ...] = ()) -> QWidget:
    """Line samples with their names, that switch nothing."""
    holder = _Key(dict(entries))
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
