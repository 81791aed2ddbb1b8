"""What a menu offers."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

Need = Literal["", "records", "browser", "picture"]
"""Any record in the study; the Records workspace on show; or anything on show to take a picture of."""


@dataclass(frozen=True)
class Command:
    text: str
    tip: str
    run: Callable[[], object]
    keys: Sequence[str] = ()
    needs: Need = ""
    icon: str = ""
    checked: Callable[[], bool] | None = None
    """For a command with a tick: whether it is on."""
    repeats: bool = True
    """Whether holding its key runs it again and again."""


MenuCommands = dict[str, list[Command | None]]
"""By the menu's title; None is a separator."""
