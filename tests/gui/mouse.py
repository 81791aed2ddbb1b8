"""Real mouse events, aimed at widgets or at data coordinates of a plot."""

from PySide6.QtCore import QEvent, QEventLoop, QPoint, QPointF, Qt, QTimer
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QApplication

LEFT, NONE = Qt.MouseButton.LeftButton, Qt.MouseButton.NoButton
PLAIN, SHIFT = Qt.KeyboardModifier.NoModifier, Qt.KeyboardModifier.ShiftModifier


def wait(milliseconds):
    """Unlike QTest.qWait, an event loop lets the other threads run Python."""
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()


def send(widget, kind, point, button, buttons, modifiers=PLAIN):
    point = QPointF(point)
    QApplication.sendEvent(
        widget, QMouseEvent(kind, point, widget.mapToGlobal(point), button, buttons, modifiers)
    )


def hover(widget, point):
    # pyqtgraph drops moves that come within 10 ms of each other.
    wait(12)
    send(widget, QEvent.Type.MouseMove, point, NONE, NONE)


def drag(widget, start, end, steps=6, modifiers=PLAIN, on_the_way=None):
    start, end = QPointF(start), QPointF(end)
    hover(widget, start)
    send(widget, QEvent.Type.MouseButtonPress, start, LEFT, LEFT, modifiers)
    for step in range(1, steps + 1):
        wait(12)
        send(widget, QEvent.Type.MouseMove, start + (end - start) * step / steps, NONE, LEFT, modifiers)
        if on_the_way:
            on_the_way()
    send(widget, QEvent.Type.MouseButtonRelease, end, LEFT, NONE, modifiers)


def pixel(plot, x, y) -> QPoint:
    """Where a data point lies on the viewport of the plot's pane."""
    # Axes find their size as they are painted, and the layout follows.
    plot.getViewWidget().grab()
    wait(20)
    return plot.getViewWidget().mapFromScene(plot.vb.mapViewToScene(QPointF(x, y)))


def drag_on(plot, start, end, **options):
    drag(plot.getViewWidget().viewport(), pixel(plot, *start), pixel(plot, *end), **options)
