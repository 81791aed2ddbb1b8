"""Asks whether Flingstep should have a start icon, and open studies by double click."""

from PySide6.QtWidgets import QWidget

from engine.errors import WriteError
from gui.models.desktop.desktop_entries import DesktopEntries
from gui.models.shared.notices import Notices
from gui.views.dialogs.question import Question, section
from gui.views.widgets.buttons import switch
from gui.views.widgets.text import plain_label


class DesktopDialog(Question):
    def __init__(self, parent: QWidget, entries: DesktopEntries, notices: Notices) -> None:
        super().__init__(parent, "Add to this computer", "Apply")
        self._entries, self._notices = entries, notices
        state = entries.state()
        icon, opens = state if any(state) else (True, True)
        self.start_icon = switch(f"Put an icon in the {entries.menu}", "It opens no console", on=icon)
        self.double_click = switch("Open studies by double click", "Files that end in .flingstep", on=opens)
        about = plain_label(
            "This is for your account alone, and needs no administrator. To undo it, come back here and "
            "clear the boxes. If you move Flingstep, apply it again.",
            muted=True,
            wrap=True,
        )
        title = "Flingstep is added to this computer" if any(state) else "Start Flingstep without a command"
        self.lay_out(section(title, self.start_icon, self.double_click), about)
        self.setMinimumWidth(460)

    def accept(self) -> None:
        icon, opens = self.start_icon.isChecked(), self.double_click.isChecked()
        try:
            self._entries.apply(start_icon=icon, double_click=opens)
        except (OSError, WriteError) as error:
            self._notices.error(f"The desktop's entries could not be changed: {error}.")
        else:
            self._notices.info(
                f"Flingstep {'is' if icon else 'is not'} in the {self._entries.menu}, and studies "
                f"{'open' if opens else 'do not open'} by double click."
            )
        super().accept()
