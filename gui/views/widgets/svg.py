"""A view as vector graphics: its plots, tables and words, without its controls' frames.

Qt's SVG writer misplaces clipping and fails to restore it, so each widget and plot item is drawn by itself.
"""

import re
from xml.etree import ElementTree

import pyqtgraph as pg
from PySide6.QtCore import QBuffer, QPoint, QPointF, QRect, Qt
from PySide6.QtGui import QPainter, QTextDocument, QTransform
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import (
    QAbstractSpinBox,
    QCheckBox,
    QComboBox,
    QGraphicsView,
    QLabel,
    QStyleOptionGraphicsItem,
    QTableView,
    QWidget,
)

from gui.views.theme import theme

_SVG = "http://www.w3.org/2000/svg"
_POINT = re.compile(r"(-?[\d.]+(?:e[-+]?\d+)?),(-?[\d.]+(?:e[-+]?\d+)?)")
_MIDDLE_LEFT = Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignLeft
_ICON = 16


def svg_of(view: QWidget) -> bytes:
    buffer, drawing = QBuffer(), QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
    drawing.setOutputDevice(buffer)
    drawing.setSize(view.size())
    drawing.setViewBox(view.rect())
    drawing.setResolution(view.logicalDpiX())
    drawing.setTitle("Flingstep")
    with QPainter(drawing) as painter:
        painter.fillRect(view.rect(), theme().colors.of("background"))
        for part in (view, *view.findChildren(QWidget)):
            if part.isVisibleTo(view):
                painter.save()
                painter.setClipRect(view.rect())
                painter.translate(part.mapTo(view, QPoint()))
                painter.setFont(part.font())
                painter.setPen(theme().colors.of("text"))
                _draw(painter, part)
                painter.restore()
    root = ElementTree.fromstring(bytes(buffer.data().data()))
    _flatten_strokes(root, 1 / int(view.devicePixelRatioF()))
    ElementTree.register_namespace("", _SVG)
    ElementTree.register_namespace("xlink", "http://www.w3.org/1999/xlink")
    data: bytes = ElementTree.tostring(root, "utf-8", xml_declaration=True)
    return data


def _draw(painter: QPainter, part: QWidget) -> None:
    box = part.rect()
    if isinstance(part, QGraphicsView):
        _draw_plots(painter, part)
    elif isinstance(part, QTableView):
        _draw_table(painter, part)
    elif isinstance(part, QLabel) and not part.pixmap().isNull():
        painter.drawPixmap(0, (box.height() - _ICON) // 2, part.pixmap())
    elif isinstance(part, QLabel) and part.textFormat() != Qt.TextFormat.PlainText:
        words = QTextDocument(documentMargin=0, defaultFont=part.font())
        words.setHtml(f"<font color='{theme().colors.text}'>{part.text()}</font>")
        words.drawContents(painter)
    elif isinstance(part, QLabel):
        painter.drawText(
            box, int(part.alignment()) | (Qt.TextFlag.TextWordWrap * part.wordWrap()), part.text()
        )
    elif isinstance(part, QCheckBox) and part.isChecked():
        part.icon().paint(painter, QRect(_ICON, 0, _ICON, box.height()))
        painter.drawText(box.adjusted(2 * _ICON + 4, 0, _ICON, 0), int(_MIDDLE_LEFT), part.text())
    elif isinstance(part, QComboBox | QAbstractSpinBox):
        painter.drawText(
            box, int(_MIDDLE_LEFT), part.currentText() if isinstance(part, QComboBox) else part.text()
        )


def _draw_plots(painter: QPainter, pane: QGraphicsView) -> None:
    origin = painter.transform()
    for item in pane.scene().items(Qt.SortOrder.AscendingOrder):
        if not item.isVisible() or item.flags() & item.GraphicsItemFlag.ItemHasNoContents:
            continue
        frame = item.parentItem()
        while frame is not None and not isinstance(frame, pg.ViewBox):
            frame = frame.parentItem()
        painter.save()
        painter.setClipRect(
            pane.rect() if frame is None else pane.mapFromScene(frame.sceneBoundingRect()).boundingRect()
        )
        painter.setTransform(item.deviceTransform(pane.viewportTransform()) * origin)
        option = QStyleOptionGraphicsItem()
        option.exposedRect = item.boundingRect()
        # Markers are otherwise stamped from bitmaps.
        stamped = isinstance(item, pg.ScatterPlotItem)
        if stamped:
            item.setExportMode(True, {"antialias": True})  # type: ignore[attr-defined]
        item.paint(painter, option, pane.viewport())
        if stamped:
            item.setExportMode(False)  # type: ignore[attr-defined]
        painter.restore()


def _draw_table(painter: QPainter, table: QTableView) -> None:
    model, top = table.model(), table.horizontalHeader().height()
    for column in range(model.columnCount()):
        left, width = table.columnViewportPosition(column), table.columnWidth(column)
        if width == 0 or left < 0 or left + width > table.width():
            continue
        heading = model.headerData(column, Qt.Orientation.Horizontal)
        painter.drawText(QRect(left, 0, width, top), int(Qt.AlignmentFlag.AlignCenter), heading)
        for row in range(model.rowCount()):
            cell, value = table.visualRect(model.index(row, column)), model.index(row, column).data()
            if value is not None and table.viewport().rect().contains(cell.center()):
                painter.drawText(cell.translated(0, top), int(Qt.AlignmentFlag.AlignCenter), str(value))


def _flatten_strokes(root: ElementTree.Element, scale: float) -> None:
    """Curves go from data to page coordinates, because few programs honour a stroke that does not scale."""
    for group in root.iter(f"{{{_SVG}}}g"):
        shapes = list(group)
        outlines = [name for shape in shapes for name in ("d", "points") if name in shape.attrib]
        if "transform" not in group.attrib or len(outlines) < len(shapes):
            continue
        if any(shape.get("vector-effect") == "non-scaling-stroke" for shape in shapes):
            matrix = QTransform(*map(float, group.attrib.pop("transform")[len("matrix(") : -1].split(",")))
            group.set("stroke-width", f"{(float(group.get('stroke-width', 1)) or 1) * scale:g}")
            for shape, name in zip(shapes, outlines, strict=True):
                shape.attrib.pop("vector-effect", None)
                shape.set(name, _mapped(shape.attrib[name], matrix))


def _mapped(outline: str, matrix: QTransform) -> str:
    def on_page(found: re.Match[str]) -> str:
        point = matrix.map(QPointF(float(found[1]), float(found[2])))
        return f"{point.x():.2f},{point.y():.2f}"

    return _POINT.sub(on_page, outline)
