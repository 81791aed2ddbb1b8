"""What the Records workspace adds to the menus. It is imported at start, so it imports no plots."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from gui.models.browser.browsing import Browsing
from gui.views.widgets.command import Command, MenuCommands

if TYPE_CHECKING:
    from gui.views.records.workspace import RecordsWorkspace


def records_commands(browsing: Browsing, workspace: Callable[[], "RecordsWorkspace"]) -> MenuCommands:
    command = partial(Command, needs="browser")
    return {
        "&Edit": [
            command(
                "Apply recipe to selection", "Process them like the record on show", browsing.apply_recipe
            ),
            command("Remove from study", "The files themselves stay", browsing.remove, ["Del"]),
        ],
        "&Review": [
            command("Doubtful first", "Sort by verdict", partial(browsing.listed.sort, 0), ["D"]),
            None,
            command("Next record", "Down the list", partial(browsing.step, 1), ["J", "PgDown"]),
            command("Previous record", "Up the list", partial(browsing.step, -1), ["K", "PgUp"]),
            None,
            command("Accept", "And move on", partial(browsing.review, "accepted"), ["A"], icon="accept"),
            command("Flag", "And move on", partial(browsing.review, "flagged"), ["F"], icon="flag"),
            command("Reject", "And move on", partial(browsing.review, "rejected"), ["R"], icon="reject"),
            command("Clear review", "Back to unreviewed", partial(browsing.review, "unreviewed"), ["U"]),
            command(
                "Write a note",
                "On the record on show",
                lambda: workspace().browser.review.note.setFocus(),
                ["N"],
                icon="note",
            ),
        ],
        "&View": [
            command(
                "Filter records",
                "By station, format or note",
                lambda: workspace().browser.search.setFocus(),
                ["Ctrl+F"],
                icon="search",
            ),
        ],
    }
