"""Draws the cells of the table of offsets: a value, its range, and where there is room a bar."""

import numpy as np
from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QPointF, QRectF, Qt
from PySide6.QtGui import QFont, QFontMetricsF, QPainter, QPen
from PySide6.QtWidgets import QStyledItemDelegate, QStyleOptionViewItem

from gui.models.shared.display_units import display_units
from gui.views.theme import GAP, TIGHT, theme
from gui.views.widgets.icons import icon

_Role = Qt.ItemDataRole
_Index = QModelIndex | QPersistentModelIndex
_LEAST_BAR_PX = 44
_BOX_PX = 13
_SMALLEST_SHARE = 0.8


class OffsetCell(QStyledItemDelegate):
    """`UserRole` gives the value's words, the range's words, and the `bar_shares`."""

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: _Index) -> None:
        value, span, shares = index.data(_Role.UserRole)()
        colors, colour, box = theme().colors, index.data(_Role.ForegroundRole), QRectF(option.rect)
        font, small = QFont(option.font), QFont(option.font)
        font.setBold(index.data(_Role.FontRole) is not None)
        small.setPointSizeF(0.88 * small.pointSizeF())
        value_px = QFontMetricsF(option.font).horizontalAdvance("−000.0") + TIGHT
        digits = "0" * max(display_units().displacement.decimals() - 2, 0)
        span_px = QFontMetricsF(small).horizontalAdvance(f"−00.0{digits} to −00.0{digits}") + GAP
        painter.save()
        painter.fillRect(box, index.data(_Role.BackgroundRole))
        painter.setFont(font)
        painter.setPen(colour)
        middle = Qt.AlignmentFlag.AlignVCenter
        painter.drawText(
            box.adjusted(-GAP, 0, value_px - box.width(), 0), Qt.AlignmentFlag.AlignRight | middle, value
        )
        rest = box.adjusted(value_px + GAP, 1, 0, 0)
        # A range that is cut reads as another number, so it is set smaller first.
        share = (rest.width() - TIGHT) / max(QFontMetricsF(small).horizontalAdvance(span), 1)
        if share < 1:
            small.setPointSizeF(max(share, _SMALLEST_SHARE) * small.pointSizeF())
        painter.setFont(small)
        painter.setPen(colors.of("muted"))
        painter.drawText(
            rest, middle, QFontMetricsF(small).elidedText(span, Qt.TextElideMode.ElideRight, rest.width())
        )
        bar = box.adjusted(value_px + GAP + span_px, 0, -GAP, 0)
        if bar.width() >= _LEAST_BAR_PX:
            zero, low, at, high = (bar.left() + bar.width() * np.asarray(shares)).tolist()
            y = bar.center().y()
            painter.setPen(colors.of("grid"))
            painter.drawLine(QPointF(zero, box.top()), QPointF(zero, box.bottom()))
            if not np.isnan(at):
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.setPen(QPen(colour, 1.6))
                painter.setBrush(colour)
                painter.drawLine(QPointF(low, y), QPointF(high, y))
                painter.drawEllipse(QPointF(at, y), 2, 2)
        painter.restore()


class ChoiceCell(QStyledItemDelegate):
    """The style's own tick box cannot be seen on dark rows."""

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: _Index) -> None:
        painter.save()
        painter.fillRect(option.rect, index.data(_Role.BackgroundRole))
        box = QRectF(0, 0, _BOX_PX, _BOX_PX)
        box.moveCenter(QRectF(option.rect).center())
        if mark := index.data(_Role.DecorationRole):
            mark.paint(painter, box.adjusted(-1, -1, 1, 1).toRect())
        if (state := index.data(_Role.CheckStateRole)) is not None:
            ticked, colors = Qt.CheckState(state) == Qt.CheckState.Checked, theme().colors
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(colors.of("accent" if ticked else "muted"))
            painter.setBrush(colors.of("accent" if ticked else "background"))
            painter.drawRoundedRect(box, 2, 2)
            if ticked:
                icon("accept", "background").paint(painter, box.toRect())
        painter.restore()
