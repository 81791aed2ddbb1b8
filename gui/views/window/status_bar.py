"""In the status bar: the slow work under way, and the way to past messages."""

from collections.abc import Callable

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QProgressBar, QToolButton, QWidget

from gui.models.shared.activity import Activity
from gui.models.shared.notices import Notices
from gui.models.shared.number_words import counted
from gui.views.theme import styled
from gui.views.widgets.icons import icon
from gui.views.widgets.layouts import row
from gui.views.widgets.notice_card import LOOKS
from gui.views.widgets.text import plain_label

_SHOW_AFTER_MS = 250


class ProgressStrip(QWidget):
    def __init__(self, activity: Activity) -> None:
        super().__init__()
        self._activity = activity
        self.label, self.bar, self.cancel = plain_label(), QProgressBar(), QToolButton()
        self.bar.setFixedSize(170, 6)
        self.bar.setTextVisible(False)
        self.cancel.setText("Cancel")
        self.cancel.setToolTip("Stop this work; what is finished is kept")
        self.cancel.setFocusPolicy(Qt.FocusPolicy.NoFocus)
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
        self.label.setText(f"{task.label} {task.done:,} of {task.total:,}" if task.total else task.label)
        self.bar.setRange(0, task.total)
        self.bar.setValue(task.done)
        if self.isHidden() and not self._soon.isActive():
            self._soon.start()


class MessagesButton(QToolButton):
    """It counts the warnings and errors that are kept, so that closing one's toast does not lose it."""

    def __init__(self, notices: Notices, show: Callable[[], object]) -> None:
        super().__init__(autoRaise=True)
        self._notices = notices
        self.setToolTip("Every message about this study, with its remedies (Ctrl+M)")
        self.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("00 problems") + 36)
        self.clicked.connect(lambda: show())
        notices.posted.connect(self._follow)
        notices.withdrawn.connect(self._follow)
        styled(self, lambda _: self._follow())

    def _follow(self) -> None:
        levels = [each.level for each in self._notices.kept if each.level != "info"]
        self.setText(counted(len(levels), "problem") if levels else "Messages")
        self.setIcon(
            icon(*LOOKS["error" if "error" in levels else "warning"]) if levels else icon("bell", "muted")
        )
