"""A count of records that is also the filter for them."""

from PySide6.QtCore import QRect, QRectF, QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QAbstractButton, QSizePolicy

from gui.views.theme import GAP, RADIUS, Role, theme
from gui.views.widgets.fonts import scaled_font


class CountChip(QAbstractButton):
    def __init__(self, name: str, tip: str, role: Role) -> None:
        super().__init__()
        self.count, self._role = 0, role
        self.setText(name)
        self.setToolTip(tip)
        self.setCheckable(True)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)

    def show_count(self, count: int) -> None:
        if count != self.count:
            self.count = count
            self.update()

    def sizeHint(self) -> QSize:
        metrics = self.fontMetrics()
        return QSize(metrics.horizontalAdvance("Doubtful") + 2, 2 * metrics.height() + GAP + 1)

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()

    def paintEvent(self, event: QPaintEvent) -> None:
        colors, chosen = theme().colors, self.isChecked()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(colors.of("text" if self.hasFocus() else "accent" if chosen else "border"))
            painter.setBrush(
                colors.of("selection" if chosen else "hover" if self.underMouse() else "background")
            )
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5), RADIUS, RADIUS)
            half = self.height() // 2
            painter.setFont(scaled_font(self.font(), 1.15, bold=True))
            painter.setPen(colors.of(self._role if self.count else "muted"))
            painter.drawText(QRect(0, 3, self.width(), half), Qt.AlignmentFlag.AlignCenter, f"{self.count:,}")
            painter.setFont(scaled_font(self.font(), 0.88))
            painter.setPen(colors.of("muted"))
            painter.drawText(
                QRect(0, half, self.width(), half - 2), Qt.AlignmentFlag.AlignCenter, self.text()
            )
