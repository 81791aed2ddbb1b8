"""How slow work reports progress and is stopped."""

from collections.abc import Callable

Progress = Callable[[int, int], None]
"""Called with (done, total). It stops the work by raising `CancelledError`."""


def ignore_progress(done: int, total: int) -> None:
    """The `Progress` of a caller that does not watch."""
