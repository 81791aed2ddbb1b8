"""Two windows' differing changes, in words short enough to choose between."""

from collections.abc import Mapping
from dataclasses import is_dataclass
from typing import Any

from engine.study.merging import Conflict
from engine.support.json_values import to_data
from gui.models.shared.number_words import counted

_TOPICS = {"source": "details", "recipe": "processing", "references": "reference offsets"}
_UNITS = {"_cm": " cm", "_km": " km", "_s": " s", "_deg": "°", "_hz": " Hz"}
_MOST_PARTS = 4
_LONGEST = 60


def conflict_words(conflict: Conflict) -> tuple[str, str, str]:
    """What it is about, our value and theirs."""
    topic = _TOPICS.get(conflict.what, conflict.what)
    title = topic.capitalize() if conflict.entry is None else f"{conflict.entry.title}: {topic}"
    return (
        title,
        _side(conflict.what, conflict.ours, conflict.theirs),
        _side(conflict.what, conflict.theirs, conflict.ours),
    )


def _side(what: str, value: Any, other: Any) -> str:
    if what == "record":
        return "Removed" if value is None else "Kept, with changes"
    if what == "references":
        sources = ", ".join(sorted({each.source for each in value}))
        return f"{counted(len(value), 'offset')} from {sources}" if value else "None"
    if what == "review":
        return str(value).capitalize()
    own, others = _leaves(value), _leaves(other)
    if isinstance(value, str) and isinstance(other, str) and "\n" in value:
        return (
            "; ".join(
                [_brief(line) for line in value.splitlines() if line not in other.splitlines()][:_MOST_PARTS]
            )
            or "Fewer lines"
        )
    parts = [
        _part(name, each, "automatic" if what == "recipe" else "none")
        for name, each in own.items()
        if others.get(name) != each
    ]
    return "; ".join(parts[:_MOST_PARTS]) + "; …" * (len(parts) > _MOST_PARTS) or "None"


def _leaves(value: Any, name: str = "") -> dict[str, Any]:
    data = to_data(value) if is_dataclass(value) and not isinstance(value, type) else value
    if not isinstance(data, Mapping):
        return {name: data}
    return {key: leaf for part, each in data.items() for key, leaf in _leaves(each, f"{name} {part}").items()}


def _part(name: str, value: Any, absent: str) -> str:
    suffix = next((each for each in _UNITS if name.endswith(each)), "")
    words = name.removesuffix(suffix).replace("_", " ")
    return f"{words} {absent if value is None else _brief(value) + _UNITS.get(suffix, '')}".strip()


def _brief(value: Any) -> str:
    if isinstance(value, list | tuple):
        plain = all(isinstance(each, str | int | float | None) for each in value)
        return ", ".join(map(_brief, value)) if plain else counted(len(value), "item")
    text = "–" if value is None else f"{value:.6g}" if isinstance(value, float) else str(value)
    return text if len(text) <= _LONGEST else f"{text[:_LONGEST]}…"
