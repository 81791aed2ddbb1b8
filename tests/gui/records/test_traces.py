"""Looking at the traces: room, grips, readouts, and what must hold still."""

import numpy as np
import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QAbstractSpinBox, QComboBox

from tests.gui import mouse
from tests.gui.user import wait_until


@pytest.fixture
def tcu052(user, shared_data):
    user.open(shared_data / "records" / "chichi1999" / "TCU052.txt")
    return user


def drag_tag(line, plot, to_s):
    pane = plot.getViewWidget()
    start = pane.mapFromScene(plot.vb.mapToScene(line.tag_area().center()))
    way = mouse.pixel(plot, to_s, 0).x() - mouse.pixel(plot, line.value(), 0).x()
    mouse.drag(pane.viewport(), start, start + QPoint(way, 0))


def test_times_that_meet_make_no_spike_and_each_keeps_its_own_grip(tcu052):
    view, current = tcu052.records.view, tcu052.current
    (t1, t2), plot = view.handles.times[0], view.pane.grid[1][0]
    peaks = np.abs(current.result.corrected.acceleration).max(axis=1)
    tcu052.pick(tcu052.step("baseline").method, "Manual")
    drag_tag(t2, plot, 29.7)
    tcu052.settle()
    assert current.recipe.baseline.horizontal_times_s == pytest.approx((29.7, 29.7), abs=0.4)
    assert np.abs(current.result.corrected.acceleration).max(axis=1) == pytest.approx(peaks, rel=0.03)
    drag_tag(t1, plot, 20)
    tcu052.settle()
    assert current.recipe.baseline.horizontal_times_s == pytest.approx((20, 29.7), abs=0.4)


def test_a_record_with_no_quiet_start_shows_no_pre_event_window(user, quake):
    lines = (quake / "ST1.csv").read_text("utf-8").splitlines()
    (quake / "ST1.csv").write_text("\n".join(lines[:5] + lines[700:]), "utf-8")
    user.open(quake / "ST1.csv")
    section, span = user.step("pre_event"), user.records.view.handles.pre_event[0]
    assert "pre-event part" in user.records.card.reasons.toPlainText()
    assert "No quiet start" in section.note.text() and section.pre_event.boxes[1].text() == "–"
    assert span.span()[0] == span.span()[1]
    drag_tag(span.lines[1], user.records.view.pane.grid[0][0], span.span()[0] + 3)
    user.settle()
    assert np.ptp(user.current.recipe.pre_event_s) == pytest.approx(3, abs=0.3) and not section.note.text()


def test_nothing_shifts_under_a_drag_and_the_readout_follows_it(tcu052):
    space, view, status = tcu052.records, tcu052.records.view, tcu052.window.statusBar()
    tcu052.step("baseline")
    dial = space.steps.direction.dial
    kinds = (QAbstractButton, QAbstractSpinBox, QComboBox)
    watched = [dial, view.pane, space.tabs, *(each for kind in kinds for each in space.findChildren(kind))]

    def places():
        return [(each.mapTo(space, QPoint()), each.size()) for each in watched if each.isVisible()]

    before = places()
    mouse.drag_on(view.pane.grid[1][0], (view.handles.times[0][1].value(), -50), (80, -50))
    tcu052.settle()
    mouse.wait(150)
    result = tcu052.current.result
    assert (
        f"{result.axis_deg:.1f}°, corrected" in status.currentMessage()
        and "t = 80" in status.currentMessage().replace("79.", "80.")
    )
    shown_cm = float(status.currentMessage().split("d = ")[1].split()[0].replace("−", "-"))
    assert shown_cm == pytest.approx(result.corrected.rotated(result.axis_deg).displacement[0, 16000], abs=3)
    assert places() == before
    mouse.drag(dial, dial.point_at(329), dial.point_at(result.axis_deg + 90))
    tcu052.settle()
    assert places() == before


def test_a_click_enlarges_and_the_panels_make_room(demo):
    pane = demo.records.view.pane
    up = pane.grid[2][2]
    small = up.vb.size()
    demo.click_point(up, 50, 160)
    wait_until(lambda: pane.enlarged == (2, 2), 5)
    assert up.vb.width() > 3 * small.width() and up.vb.height() > 1.2 * small.height()
    assert [plot.isVisible() for plot in pane.grid[0]] == [False, False, True] and up.viewRange()[1][1] < 130
    width = up.vb.width()
    demo.press("[")
    demo.press("]")
    assert up.vb.width() > width + 450
    demo.press("Esc")
    demo.press("N")
    assert pane.enlarged is None and demo.records.browser.review.note.hasFocus()


def test_the_zoom_to_the_shaking_lasts_from_record_to_record(user, quake):
    user.open(quake)
    view = user.records.view
    user.press("Z")
    user.press("J")
    (start_s, end_s), (left, right) = user.current.result.windows.shaking_s, view.pane.plots[4].viewRange()[0]
    assert left < start_s < end_s < right < left + 1.4 * (end_s - start_s)
    assert view.overview.zoom.span_s == pytest.approx((left, right))
    point = mouse.pixel(view.pane.grid[0][0], end_s, 250)
    QTest.mouseDClick(view.pane.viewport(), mouse.LEFT, pos=point)
    QTest.mouseRelease(view.pane.viewport(), mouse.LEFT, pos=point)
    mouse.wait(250)
    assert view.pane.plots[4].viewRange()[0][1] > 60 and not user.records.bar.shaking.isChecked()
    assert view.pane.enlarged is None


def test_the_tanh_is_dragged_in_the_traces_too(demo):
    view = demo.records.view
    x, y = view.steps[1].amplitude.pos()
    mouse.drag_on(view.pane.grid[2][2], (x, y), (x, 150))
    demo.settle()
    assert demo.current.recipe.vertical_step.amplitude_cm == pytest.approx(150, abs=3)


def test_spectra_are_veiled_while_they_answer_to_another_recipe(demo):
    view, dial, veiled = demo.view("Spectra"), demo.records.steps.direction.dial, []
    before = view.answer

    def watch():
        wait_until(view.veil.isVisible, 10)
        veiled.append(view.answer is before)

    mouse.drag(dial, dial.point_at(305), dial.point_at(250), steps=2, on_the_way=watch)
    demo.settle()
    assert veiled == [True, True] and view.answer is not before and not view.veil.isVisible()
