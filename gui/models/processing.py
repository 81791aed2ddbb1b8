"""Keeps the few records near the one on show read and processed. Runs off the interface thread."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from engine.errors import FlingstepError
from engine.formats.source import Failure, Source
from engine.pipeline import Pipeline
from engine.progress import Progress
from engine.recipe import Recipe
from engine.result import Result
from engine.study.entry import Entry
from engine.summary import Summary, summarize


@dataclass(frozen=True)
class Outcome:
    entry: Entry
    result: Result | None


class Processor:
    def __init__(self) -> None:
        self._pipelines: dict[Source, Pipeline] = {}

    def evaluate(self, entry: Entry) -> Outcome:
        try:
            result = self._pipeline(entry.source).run(entry.recipe)
        except FlingstepError as error:
            failure = entry.failure or Failure(path=entry.source.files[0], message=str(error))
            return Outcome(replace(entry, failure=failure), None)
        return Outcome(replace(entry, summary=summarize(result), failure=None), result)

    def preview(self, entry: Entry, recipe: Recipe) -> tuple[Result, Summary]:
        result = self._pipeline(entry.source).run(recipe)
        return result, summarize(result)

    def prepare(self, entries: Sequence[Entry], progress: Progress) -> list[tuple[Entry, Entry]]:
        pairs = []
        for done, entry in enumerate(entries):
            progress(done, len(entries))
            if entry.source not in self._pipelines and entry.failure is None:
                pairs.append((entry, self.evaluate(entry).entry))
        return pairs

    def keep_only(self, entries: Sequence[Entry]) -> None:
        for source in set(self._pipelines) - {entry.source for entry in entries}:
            self._pipelines.pop(source, None)

    def _pipeline(self, source: Source) -> Pipeline:
        from engine.formats import load

        pipeline = self._pipelines.get(source)
        if pipeline is None:
            pipeline = self._pipelines[source] = Pipeline(load(source))
        return pipeline
