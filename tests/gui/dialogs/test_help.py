import re

from PySide6.QtCore import QUrl


def test_the_manual_opens_and_lists_every_shortcut(user):
    user.menu("Shortcuts")
    manual = user.dialog()
    listed = set(re.split(r"[,\s]+", manual.page.toPlainText()))
    assert {
        key.toString() for action in user.window.menus.actions.values() for key in action.shortcuts()
    } <= listed
    manual.page.anchorClicked.emit(QUrl("studies.md"))
    assert manual.page.toPlainText().startswith("Studies")
    assert not user.window.windowIcon().pixmap(32).isNull()
