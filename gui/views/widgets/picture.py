"""Saves a view as a picture."""

from pathlib import Path

from PySide6.QtCore import QBuffer
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QWidget

from engine.support.safe_writing import write_bytes
from gui.views.widgets.svg import svg_of

_PNG_SCALE = 2


def save_picture(view: QWidget, path: Path) -> None:
    """As SVG or PNG, by the suffix. Raises WriteError."""
    # Plots settle their layout and ranges as they are first painted.
    view.grab()
    write_bytes(path, svg_of(view) if path.suffix.lower() == ".svg" else _png_of(view))


def _png_of(view: QWidget) -> bytes:
    image = QImage(view.size() * _PNG_SCALE, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(_PNG_SCALE)
    view.render(image)
    buffer = QBuffer()
    image.save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())
