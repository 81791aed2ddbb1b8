from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import BaselineChoice, ImportOptions, Recipe
from engine.formats import Overrides, Source
from engine.study.entry import Entry
from engine.study.merging import merged
from engine.study.stations.references import Reference
from engine.study.study import Study

BOORE, IWAN = (Recipe(baseline=BaselineChoice(method=name)) for name in ("boore", "iwan"))


def entry(name, **fields):
    return Entry(**{"id": name, "source": Source(files=(f"/{name}.csv",)), "station": name} | fields)


def study(*entries, **fields):
    return Study(entries, **fields)


BASE = study(entry("A"), entry("B"))


def test_changes_to_different_things_are_all_kept():
    ours = study(entry("A", note="ours", recipe=BOORE), entry("B"), entry("C"), inputs={"reviewer": "Us"})
    theirs = study(
        entry("A", review="flagged"),
        entry("D"),
        references=(Reference("GNSS", "A"),),
        inputs={"scenario": "x"},
    )
    assert merged(BASE, ours, theirs) == (
        study(
            entry("A", note="ours", recipe=BOORE, review="flagged"),
            entry("C"),
            entry("D"),
            references=theirs.references,
            inputs={"reviewer": "Us", "scenario": "x"},
        ),
        [],
    )


def test_two_notes_on_one_record_are_both_kept():
    joined, conflicts = merged(BASE, study(entry("A", note="tilt")), study(entry("A", note="gap")))
    assert (joined.entries[0].note, conflicts) == ("tilt | gap", [])


@pytest.mark.parametrize(
    ("what", "ours", "theirs"),
    [
        ("review", study(entry("A", review="flagged")), study(entry("A", review="rejected"))),
        ("recipe", study(entry("A", recipe=BOORE)), study(entry("A", recipe=IWAN))),
        ("record", study(), study(entry("A", note="worked on"))),
        ("record", study(entry("A", note="worked on")), study()),
        ("reviewer", study(inputs={"reviewer": "Us"}), study(inputs={"reviewer": "Them"})),
        ("event", study(inputs={"event": {"left out": ["A"]}}), study(inputs={"event": {"left out": []}})),
    ],
)
def test_a_conflict_is_asked_about_and_follows_the_answer(what, ours, theirs):
    base = study(entry("A"))
    (conflict,) = merged(base, ours, theirs)[1]
    assert conflict.what == what
    assert merged(base, ours, theirs, {conflict: "ours"}) == (ours, [])
    assert merged(base, ours, theirs, {conflict: "theirs"}) == (theirs, [])


def test_an_answer_does_not_hold_for_a_value_saved_after_it_was_given():
    ours = study(entry("A", review="flagged"))
    (conflict,) = merged(BASE, ours, study(entry("A", review="rejected")))[1]
    assert merged(BASE, ours, study(entry("A", review="accepted")), {conflict: "ours"})[1]


@pytest.mark.parametrize(
    ("change", "review"),
    [
        ({"recipe": BOORE}, "unreviewed"),
        ({"source": Source(files=("/A.csv",), options=ImportOptions(units="g"))}, "unreviewed"),
        ({"source": Source(files=("/A.csv",), overrides=Overrides(latitude_deg=24.0))}, "accepted"),
    ],
)
def test_an_acceptance_stands_only_with_the_processing_that_was_accepted(change, review):
    accepting, editing = study(entry("A", review="accepted")), study(entry("A", **change))
    for sides in ((accepting, editing), (editing, accepting)):
        (joined,) = merged(study(entry("A")), *sides)[0].entries
        assert (joined.review, bool(joined.notices)) == (review, review == "unreviewed")
        assert all(getattr(joined, name) == value for name, value in change.items())


def test_a_record_that_both_opened_is_listed_once():
    ours, theirs = entry("C", note="ours"), replace(entry("C", review="flagged"), id="other")
    assert merged(study(), study(ours), study(theirs)) == (study(replace(ours, review="flagged")), [])


_STUDIES = st.dictionaries(
    st.sampled_from("ABC"),
    st.fixed_dictionaries(
        {
            "review": st.sampled_from(["unreviewed", "accepted", "flagged"]),
            "recipe": st.sampled_from([Recipe(), BOORE]),
            "note": st.sampled_from(["", "x", "y"]),
        }
    ),
).map(lambda entries: study(*(entry(name, **entries[name]) for name in sorted(entries))))


@given(_STUDIES, _STUDIES)
def test_a_side_that_changed_nothing_takes_nothing_away(base, changed):
    for sides in ((base, changed), (changed, base)):
        joined, conflicts = merged(base, *sides)
        assert (set(joined.entries), conflicts) == (set(changed.entries), [])
