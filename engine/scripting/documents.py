"""The parts that the answers of commands and of their functions share."""

from collections.abc import Iterable
from typing import Any

from engine.errors import FileError

Document = dict[str, Any]


def with_problems(document: Document, warnings: Iterable[str], errors: Iterable[FileError]) -> Document:
    listed = [{"path": error.path, "message": str(error)} for error in errors]
    return {**document, "warnings": list(warnings), "errors": listed}
