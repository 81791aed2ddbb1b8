"""Messages across the top of the window, which never block it."""

from functools import partial

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QFrame, QWidget

from gui.models.shared.notices import Level, Notice, Notices, Remedy
from gui.views.theme import Colors, Role, styled
from gui.views.widgets.buttons import button
from gui.views.widgets.layouts import column, row
from gui.views.widgets.text import plain_label

_ROLES: dict[Level, Role] = {"info": "accent", "warning": "check", "error": "unusable"}
_MOST_ON_SHOW = 2
_INFO_MS = 9000


class Banner(QWidget):
    """The newest few are on show. The others wait behind them, so none goes unseen."""

    def __init__(self, notices: Notices) -> None:
        super().__init__()
        self.strips: list[_Strip] = []
        self._layout = column(on=self)
        self._layout.setSpacing(0)
        notices.posted.connect(self._post)

    def dismiss(self, strip: "_Strip") -> None:
        if strip in self.strips:
            self.strips.remove(strip)
            strip.hide()
            strip.deleteLater()
            self._show_newest()

    def _post(self, notice: Notice) -> None:
        for twin in [strip for strip in self.strips if strip.notice.text == notice.text]:
            self.dismiss(twin)
        strip = _Strip(notice, self)
        self.strips.append(strip)
        self._layout.insertWidget(0, strip)
        self._show_newest()
        if notice.level == "info" and not notice.remedies:
            QTimer.singleShot(_INFO_MS, strip, partial(self.dismiss, strip))

    def _show_newest(self) -> None:
        for strip in self.strips:
            strip.setVisible(strip in self.strips[-_MOST_ON_SHOW:])


class _Strip(QFrame):
    def __init__(self, notice: Notice, banner: Banner) -> None:
        super().__init__()
        self.notice, self._banner = notice, banner
        text = plain_label(notice.text, wrap=True)
        text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        # A long path has no place to wrap, and must not widen the window.
        text.setMinimumWidth(1)
        self.buttons = {each[0]: button(each[0], "", partial(self._choose, each)) for each in notice.remedies}
        self.buttons["Close"] = button("Close", "Hide this message", partial(banner.dismiss, self))
        self.setLayout(row(text, *self.buttons.values(), grow=text, margins=(10, 3, 6, 3)))
        self.setObjectName("strip")
        styled(self, self._restyle)

    def _choose(self, remedy: Remedy) -> None:
        self._banner.dismiss(self)
        remedy[1]()

    def _restyle(self, colors: Colors) -> None:
        color = colors.of(_ROLES[self.notice.level])
        tint = f"rgba({color.red()}, {color.green()}, {color.blue()}, 40)"
        self.setStyleSheet(f"#strip {{ background: {tint}; border-left: 4px solid {color.name()}; }}")
