"""Records split into shaking and fling, kept so that a changed design reads no file again."""

from collections.abc import Hashable, Iterable

from engine.design.design_limits import DesignError
from engine.design.ground_parts import GroundParts, ground_parts
from engine.study.entry import Entry
from engine.study.evaluate import evaluate


def parts_key(entry: Entry) -> Hashable:
    return entry.source, entry.recipe, entry.checksums, entry.failure is None


class PartsStore:
    """`get` may be called from any thread."""

    def __init__(self) -> None:
        self._kept: dict[Hashable, GroundParts] = {}

    def get(self, entry: Entry) -> GroundParts:
        """Raises DesignError."""
        if (parts := self._kept.get(parts_key(entry))) is not None:
            return parts
        evaluated, result = evaluate(entry)
        if result is None:
            raise DesignError(evaluated.failure.message if evaluated.failure else entry.title)
        # An entry learns its checksums when it is first read.
        parts = self._kept[parts_key(entry)] = self._kept[parts_key(evaluated)] = ground_parts(result)
        return parts

    def keep_only(self, entries: Iterable[Entry]) -> None:
        wanted = {(entry.source, entry.recipe) for entry in entries}
        for key in list(self._kept):
            if isinstance(key, tuple) and key[:2] not in wanted:
                self._kept.pop(key, None)
