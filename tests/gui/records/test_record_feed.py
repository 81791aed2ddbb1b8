"""The backlog works on records while more are being listed."""

import os

import pytest

from engine.formats.source import ImportOptions
from engine.study.relinking import find_entries
from gui.models.records import record_feed
from gui.models.records.sparklines import Evaluated


def die_on_the_second(entries):
    if any(entry.station == "ST2" for entry in entries):
        os._exit(1)
    return [Evaluated(entry) for entry in entries]


def test_work_starts_before_the_listing_ends(quake, monkeypatch):
    monkeypatch.setattr(record_feed, "default_jobs", lambda records: 2)
    first, *rest = find_entries([str(quake)], ImportOptions())
    feed, answers = record_feed.RecordFeed(), []

    def deliver(sent, answer):
        answers.append(answer)
        if sent is first:
            feed.add(rest, more=False)

    feed.add([first], more=True)
    feed.work(deliver, lambda *_: None)
    sizes = sorted(answer.entry.summary.fling.amplitude_cm for answer in answers)
    assert sizes == pytest.approx([100, 200, 300], rel=0.05)


def test_a_worker_that_dies_fails_only_the_record_to_blame(quake, monkeypatch):
    monkeypatch.setattr(record_feed, "default_jobs", lambda records: 2)
    monkeypatch.setattr(record_feed, "evaluate_all", die_on_the_second)
    first, second, third = find_entries([str(quake)], ImportOptions())
    feed, failed = record_feed.RecordFeed(), []
    feed.add([first, second, *[third] * 14], more=False)
    feed.work(lambda sent, answer: failed.append(answer.entry.failure and sent.station), lambda *_: None)
    assert (len(failed), list(filter(None, failed))) == (16, ["ST2"])
