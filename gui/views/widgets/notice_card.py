"""One message, with its remedies."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QFrame, QPushButton

from gui.models.shared.notices import Level, Notice, Notices, Remedy
from gui.views.theme import GAP, MARGIN, Colors, Role, styled
from gui.views.widgets.buttons import button
from gui.views.widgets.icons import icon_button, icon_label
from gui.views.widgets.layouts import row
from gui.views.widgets.text import breakable, plain_label

LOOKS: dict[Level, tuple[str, Role]] = {
    "info": ("info", "accent"),
    "warning": ("check", "check"),
    "error": ("unusable", "unusable"),
}


class NoticeCard(QFrame):
    def __init__(
        self, notices: Notices, notice: Notice, text: str, close: Callable[[], object], *more: Remedy
    ) -> None:
        super().__init__()
        self.notice = notice
        self.label = plain_label(breakable(text), wrap=True)
        self.buttons: dict[str, QPushButton] = {
            each[0]: button(each[0], "", partial(notices.choose, notice, each)) for each in notice.remedies
        }
        self.buttons |= {name: button(name, "", action) for name, action in more}
        self.close_button = icon_button("close", "Hide this message")
        self.close_button.clicked.connect(lambda: close())
        layout = row(
            icon_label(*LOOKS[notice.level], side=20),
            self.label,
            *self.buttons.values(),
            self.close_button,
            grow=self.label,
            margins=(MARGIN, GAP, GAP, GAP),
        )
        layout.setSpacing(GAP)
        self.setLayout(layout)
        self.setObjectName("notice")
        styled(self, self._restyle)

    def _restyle(self, colors: Colors) -> None:
        edge = colors.of(LOOKS[self.notice.level][1]).name()
        self.setStyleSheet(
            f"#notice {{ background: {colors.background}; border: 1px solid {edge}; border-radius: 8px; }}"
        )
