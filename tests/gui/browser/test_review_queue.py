"""Decisions and notes by keyboard and mouse: none is lost, and no record is skipped."""

import uuid
from dataclasses import replace

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QToolButton

from engine.formats.source import Overrides
from tests.gui import mouse


def reviews(user):
    return [entry.review for entry in user.session.records]


def test_an_edited_row_keeps_its_place_and_a_decision_goes_to_the_next_to_do(user, quake):
    user.open(quake)
    user.press("D")
    assert (user.listed, user.current.entry.title) == (["ST3", "ST2", "ST1"], "ST3")
    user.click_row(user.records.browser.list, 1)
    dial = user.records.steps.direction.dial
    mouse.drag(dial, dial.point_at(60), dial.point_at(130))
    user.settle()
    assert user.current.summary.quality.status == "check" and user.listed == ["ST3", "ST2", "ST1"]
    seen = []
    for _ in range(3):
        user.press("A")
        seen.append(user.current.entry.title)
    assert seen == ["ST1", "ST3", "ST3"] and "Every listed record is reviewed" in user.banner
    user.click(user.records.browser.sort_again)
    assert user.listed == ["ST2", "ST3", "ST1"] and not user.records.browser.sort_again.isVisible()


def test_every_route_to_other_numbers_takes_an_acceptance_back_in_one_undo_step(demo):
    steps, view = demo.records.steps, demo.records.view
    dial, t2_s = steps.direction.dial, demo.current.result.correction.horizontal_times_s[1]
    demo.press("A")
    accepted = demo.current.entry
    other_source = replace(accepted.source, overrides=Overrides(azimuths_deg=(("east", 100), ("north", 10))))
    for route in (
        lambda: demo.type(steps.fling.fields["amplitude_cm"].boxes[0], "30"),
        lambda: mouse.drag(dial, dial.point_at(305), dial.point_at(200)),
        lambda: mouse.drag_on(view.pane.grid[1][0], (t2_s, -20), (45, -20)),
        lambda: demo.choose(steps.presets, "Keep the fling"),
        lambda: demo.session.edit("Turn the sensor", {accepted.id: {"source": other_source}}),
    ):
        route()
        demo.settle()
        assert reviews(demo) == ["unreviewed"] and "no longer accepted" in demo.banner
        assert "Accepted" not in [pill.text for pill in demo.records.card.headline.pills]
        demo.press("Ctrl+Z")
        assert demo.current.entry == accepted


def test_a_note_straight_after_a_flag_goes_to_the_flagged_record(user, quake):
    user.open(quake)
    note = user.records.browser.review.note
    user.press("F")
    assert (user.current.entry.title, note.placeholderText()) == ("ST2", "Note on ST1, just flagged")
    user.press("N")
    assert user.current.entry.title == "ST1"
    user.type(QApplication.focusWidget(), "tilted")
    assert user.current.entry.title == "ST2"
    user.press("N")
    user.type(QApplication.focusWidget(), "half typed", enter=False)
    user.press("PgDown")
    user.press("Esc")
    user.press("N")
    user.type(QApplication.focusWidget(), "never mind", enter=False)
    user.press("Esc")
    assert [entry.note for entry in user.session.records] == ["tilted", "half typed", ""]


def test_a_note_after_a_look_at_the_next_record_is_on_that_one(user, quake):
    user.open(quake)
    user.window.browsing.queue.findChild(QTimer).setInterval(1)
    user.press("R")
    user.press("N")
    user.type(QApplication.focusWidget(), "this one")
    assert [entry.note for entry in user.session.records] == ["", "this one", ""]


def test_letters_work_after_a_box_and_a_half_typed_number_stays_with_its_record(user, quake):
    user.open(quake)
    box = user.records.steps.fling.fields["width_s"].boxes[0]
    user.type(box, "2")
    user.press("J")
    assert user.current.entry.title == "ST2"
    user.type(box, "3", enter=False)
    user.press("PgDown")
    assert [entry.recipe.horizontal_step.width_s for entry in user.session.records] == [2, 3, None]
    assert user.current.entry.title == "ST3"
    user.type(box, "4", enter=False)
    user.press("Esc")
    user.press("K")
    assert (user.session.records.at(2).recipe.horizontal_step.width_s, user.current.entry.title) == (
        None,
        "ST2",
    )


def test_two_hundred_records_are_reviewed_by_keyboard_alone(user, quake):
    user.open(quake / "ST1.csv")
    first = user.current.entry
    sources = (replace(first.source, overrides=Overrides(station=f"S{number}")) for number in range(199))
    user.session.records.add(
        [replace(first, id=uuid.uuid4().hex, source=each, station=each.overrides.station) for each in sources]
    )
    rows, meant = user.records.browser.list, {}
    for _ in range(70):
        QTest.keyClick(rows, "j")
    for turn in range(200):
        key, decision = (("a", "accepted"), ("f", "flagged"), ("r", "rejected"))[turn % 3]
        assert rows.viewport().rect().contains(rows.visualRect(rows.currentIndex()).center())
        meant[user.current.entry.id] = decision
        QTest.keyClick(QApplication.focusWidget(), key)
    user.settle()
    assert {entry.id: entry.review for entry in user.session.records} == meant
    assert [chip.count for chip in user.records.browser.chips.values()] == [200, 0, 0, 200]


def test_doubt_ranks_by_severity_then_size_and_quiet_records_are_accepted_together(user, shared_data):
    chichi, aomori = shared_data / "records" / "chichi1999", shared_data / "truth" / "aomori2018"
    user.open(*sorted(aomori.glob("AOM00[78]*")), *(chichi / f"TCU0{each}.txt" for each in (52, 55, 68)))
    user.press("D")
    assert user.listed[:3] == ["TCU055", "TCU068", "TCU052"]
    browser = user.records.browser
    assert (browser.chips["Doubtful"].count, browser.review.accept_quiet.text()) == (
        1,
        "Accept 2 quiet records",
    )
    user.press("Shift+A")
    assert [entry.review for entry in user.window.browsing.listed.entries()] == ["unreviewed"] * 3 + [
        "accepted"
    ] * 2
    assert not browser.review.accept_quiet.isEnabled()
    user.press("Ctrl+Z")
    assert set(reviews(user)) == {"unreviewed"}
    user.click(browser.chips["Doubtful"])
    assert user.listed == ["TCU055"]
    user.press("R")
    assert "The filter hides 4 records still to do" in user.banner


def test_an_unreadable_file_comes_last_and_is_no_work_to_do(user, quake):
    (quake / "A.csv").write_text("nothing to read")
    user.open(quake)
    browser = user.records.browser
    assert user.listed[-1] == "A.csv" and [chip.count for chip in browser.chips.values()] == [4, 0, 3, 0]
    QTest.mouseClick(browser.list.viewport(), mouse.LEFT, pos=mouse.QPoint(40, 6))
    user.press("A")
    assert "Every listed record is reviewed" in user.banner
    user.click_row(browser.list, 3)
    user.press("A")
    assert reviews(user) == ["unreviewed"] + ["accepted"] * 3 and "nothing to accept" in user.banner


@pytest.mark.parametrize("name", ["Accept", "Flag", "Reject", "Remove from study"])
def test_a_held_key_decides_once(user, name):
    assert not user.window.menus.actions[name].autoRepeat()


def test_the_summary_sorts_the_list_and_copies_whole(user, quake):
    user.open(quake)
    table = user.view("Summary").table
    header, place = table.horizontalHeader(), [each.key for each in table.listed.columns].index("title")
    for expected in (["ST1", "ST2", "ST3"], ["ST3", "ST2", "ST1"]):
        QTest.mouseClick(
            header.viewport(), mouse.LEFT, pos=mouse.QPoint(header.sectionPosition(place) + 20, 9)
        )
        assert user.listed == expected
    user.click_row(table, 0)
    user.press("Ctrl+A")
    QTest.keyClick(table, "c", Qt.KeyboardModifier.ControlModifier)
    rows = [line.split("\t") for line in QApplication.clipboard().text().splitlines()]
    assert [row[0] for row in rows] == ["Station", "ST3", "ST2", "ST1"]
    assert float(rows[1][rows[0].index("Fling (cm)")]) == pytest.approx(300, rel=0.05)


def test_a_drag_does_not_carry_over_to_the_next_record(user, quake):
    user.open(quake)
    dial, keys = user.records.steps.direction.dial, ["J"]
    mouse.drag(
        dial, dial.point_at(60), dial.point_at(130), on_the_way=lambda: keys and user.press(keys.pop())
    )
    user.settle()
    assert (user.current.entry.title, user.session.undo.count()) == ("ST2", 0)
    assert dial.azimuth_deg == user.current.result.axis_deg


def test_the_order_and_the_filter_are_kept_with_the_study(user, quake, tmp_path):
    user.open(quake)
    user.choose(user.records.browser.orders, "Largest")
    user.press("A")
    user.click(user.records.browser.chips["To do"])
    with user.answering(tmp_path / "kept.flingstep"):
        user.press("Ctrl+S")
    user.press("Ctrl+N")
    user.open(tmp_path / "kept.flingstep")
    assert user.listed == ["ST3", "ST2"] and user.records.browser.chips["To do"].isChecked()


def test_an_undo_takes_back_the_word_that_an_acceptance_is_gone(demo):
    demo.press("A")
    demo.type(demo.records.steps.fling.fields["amplitude_cm"].boxes[0], "30")
    assert "no longer accepted" in demo.banner
    demo.press("Ctrl+Z")
    assert reviews(demo) == ["accepted"] and "no longer accepted" not in demo.banner


def test_a_second_search_replaces_the_first_and_clearing_it_frees_the_keys(user, quake):
    user.open(quake)
    search = user.records.browser.search
    for name in ("ST2", "ST3"):
        user.press("Ctrl+F")
        QTest.keyClicks(search, name)
        user.press("Return")
        assert user.listed == [name]
    user.press("Ctrl+F")
    user.click(search.findChild(QToolButton))
    user.press("A")
    assert search.text() == "" and reviews(user).count("accepted") == 1
