"""The slow work under way, in the status bar."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar, QToolButton, QWidget

from gui.models.shared.activity import Activity
from gui.views.widgets.layouts import row
from gui.views.widgets.text import plain_label

_SHOW_AFTER_MS = 250


class ProgressStrip(QWidget):
    def __init__(self, activity: Activity) -> None:
        super().__init__()
        self._activity = activity
        self.label, self.bar, self.cancel = plain_label(), QProgressBar(), QToolButton()
        self.bar.setFixedSize(170, self.fontMetrics().height())
        self.cancel.setText("Cancel")
        self.cancel.setToolTip("Stop this work; what is finished is kept")
        self.cancel.setFixedHeight(self.fontMetrics().height() + 3)
        self.cancel.clicked.connect(lambda: activity.task.cancel() if activity.task else None)
        self.setLayout(row(self.label, self.bar, self.cancel, margins=(0, 0, 0, 0)))
        self._soon = QTimer(self, singleShot=True, interval=_SHOW_AFTER_MS)
        self._soon.timeout.connect(self.show)
        activity.changed.connect(self._follow)
        self.hide()

    def _follow(self) -> None:
        task = self._activity.task
        if task is None:
            self._soon.stop()
            self.hide()
            return
        self.label.setText(task.label)
        self.bar.setRange(0, task.total)
        self.bar.setValue(task.done)
        if self.isHidden() and not self._soon.isActive():
            self._soon.start()
