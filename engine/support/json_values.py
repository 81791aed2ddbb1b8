"""Turns the engine's frozen values into JSON data and back, refusing what does not fit."""

import json
from dataclasses import asdict
from datetime import datetime
from functools import cache
from typing import TYPE_CHECKING, Any, TypeVar

if TYPE_CHECKING:
    from _typeshed import DataclassInstance
    from pydantic import TypeAdapter

T = TypeVar("T")


def to_data(value: "DataclassInstance") -> dict[str, Any]:
    return asdict(value, dict_factory=_with_times_as_text)


def _with_times_as_text(items: list[tuple[str, Any]]) -> dict[str, Any]:
    return {name: each.isoformat() if isinstance(each, datetime) else each for name, each in items}


def from_data(kind: type[T], data: object) -> T:
    """Raises ValueError naming each bad key. An unknown key is an error: it may be a mistyped choice."""
    from pydantic import ValidationError

    try:
        (value,) = _adapter(kind).validate_json(json.dumps([data], default=str))  # type: ignore[arg-type]
    except ValidationError as error:
        problems = (
            f"{_place(each['loc'][1:])}{_plain(each['type'], each['msg'])}" for each in error.errors()
        )
        raise ValueError("; ".join(problems)) from None
    checked: T = value
    return checked


def _place(path: tuple[int | str, ...]) -> str:
    """Items are counted from 1, as people count them."""
    words = "".join(f" {part + 1}" if isinstance(part, int) else f", {part}" for part in path)
    return f"{words.lstrip(', ')}: " if path else ""


def _plain(kind: str, message: str) -> str:
    known = {"unexpected_keyword_argument": "unknown key", "missing": "it must be given"}
    return known.get(kind, message.removeprefix("Value error, ").replace("Input should", "it must"))


@cache
def _adapter(kind: Any) -> "TypeAdapter[Any]":
    from pydantic import ConfigDict, TypeAdapter

    # pydantic takes no settings for a bare dataclass, but passes a container's on to it.
    return TypeAdapter(tuple[kind], config=ConfigDict(extra="forbid", strict=True))
