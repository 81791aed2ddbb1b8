"""Errors whose message can be shown to a user as it stands."""


class FlingstepError(Exception):
    """Base of every error the engine raises on purpose."""


class ReadError(FlingstepError):
    """A file cannot be used; the message names the file and the cause."""

    def __init__(self, path: str, cause: str) -> None:
        super().__init__(path, cause)
        self.path = path
        self.cause = cause

    def __str__(self) -> str:
        return f"{self.path}: {self.cause}"


class RecipeError(FlingstepError, ValueError):
    """A recipe is malformed, or asks for something this record cannot give."""


class CancelledError(FlingstepError):
    """Raised by a progress callback to stop the work that called it."""
