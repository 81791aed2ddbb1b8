"""The inputs that a study keeps by name, as JSON data and back."""

import json
from functools import cache
from typing import TYPE_CHECKING, Any

from engine.support.json_values import from_data

if TYPE_CHECKING:
    from pydantic import TypeAdapter

_PLAIN = (str, bool, int, float)
"""These need no pydantic, which is slow to import."""


def encoded(kind: Any, value: object) -> Any:
    return value if kind in _PLAIN else json.loads(_adapter(kind).dump_json(value))


def decoded(kind: Any, data: object) -> Any:
    """Raises ValueError, which says what does not fit."""
    return data if kind in _PLAIN and type(data) is kind else from_data(kind, data)


@cache
def _adapter(kind: Any) -> "TypeAdapter[Any]":
    from pydantic import TypeAdapter

    return TypeAdapter(kind)
