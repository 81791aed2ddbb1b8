"""Saves a view as a picture."""

from pathlib import Path

from PySide6.QtCore import QBuffer, QPoint
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QWidget

from engine.files import write_bytes

_PNG_SCALE = 2


def save_picture(view: QWidget, path: Path) -> None:
    """As SVG or PNG, by the suffix. Raises WriteError."""
    # Plots settle their layout and ranges as they are first painted.
    view.grab()
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    if path.suffix.lower() == ".svg":
        drawing = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
        drawing.setOutputDevice(buffer)
        drawing.setSize(view.size())
        drawing.setViewBox(view.rect())
        drawing.setResolution(view.logicalDpiX())
        drawing.setTitle(path.stem)
        with QPainter(drawing) as painter:
            view.render(painter, QPoint())
    else:
        image = QImage(view.size() * _PNG_SCALE, QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(_PNG_SCALE)
        view.render(image)
        image.save(buffer, "PNG")  # type: ignore[call-overload]
    write_bytes(path, bytes(buffer.data().data()))
