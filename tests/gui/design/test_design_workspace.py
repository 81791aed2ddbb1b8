import math
from functools import partial

import numpy as np
import pytest
from pypdf import PdfReader
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QMessageBox

from engine.design.structure_response import PERIODS_S, nearest_period
from engine.measures.spectra import response_spectra
from gui.models.shared.display_units import display_units
from tests.design_samples import run_in_opensees, write_target
from tests.gui import mouse
from tests.gui.user import User, clipped_numbers
from tests.samples import write_stations


@pytest.fixture
def design(user, tmp_path):
    user.open(write_stations(tmp_path / "quake", 2))
    return user.workspace("Design")


def page(user, design, name):
    user.tab(design.tabs.tabBar(), name)
    return design.pages[name].content


def test_from_a_record_to_an_opensees_model(user, design, tmp_path):
    panel = design.panel
    user.type(panel.scale, "1.5")
    user.click(panel.kinds["set"])
    for name, text in {"size_cm": "80", "azimuth_deg": "90", "up_cm": "10"}.items():
        user.type(panel.fields[name], text)
    assert panel.headline.text() == "80.0 cm at 90°"
    supports = page(user, design, "Supports")
    user.type_cell(supports.editor, 1, "name", "Pier 'B'")
    user.type_cell(supports.editor, 1, "fling_share", "-0.5")
    assert supports.table.rows[2][:4] == ("Pier 'B'", "−40.0", "0.0", "−5.0")
    user.look("design-supports")
    with user.answering(tmp_path):
        user.click(supports.export)
    found = run_in_opensees(tmp_path / "ST1_supports/opensees/supports.py")
    assert found["names"] == ["This side", "Pier 'B'"]
    assert np.array(found["ends"]) == pytest.approx(np.array([[0.8, 0, 0.1], [-0.4, 0, -0.05]]), abs=1e-6)
    ours = response_spectra(design.designer.motion.total.acceleration, 0.02, [2.0])
    assert found["peaks"][0][0] == pytest.approx(ours.east[0] / np.pi**2 / 100, rel=0.01)

    before = (script := tmp_path / "ST1_supports/opensees/1_This_side_x_disp.txt").read_bytes()
    user.type(panel.scale, "2")
    with user.answering(tmp_path):
        QTest.mouseClick(supports.export, mouse.LEFT)
        with user.answering(QMessageBox.StandardButton.Cancel):
            user.settle()
    assert script.read_bytes() == before


def test_numbers_are_whole_in_a_font_as_small_as_windows_has(qapp, qtbot, quake, request):
    font = qapp.font()
    request.addfinalizer(partial(qapp.setFont, qapp.font()))
    font.setPixelSize(10)
    qapp.setFont(font)
    user = User()
    user.open(quake)
    panel = user.workspace("Design").panel
    user.click(panel.kinds["set"])
    user.type(panel.fields["size_cm"], "-950")
    assert clipped_numbers(user.window) == []


def test_each_drag_of_the_fling_is_followed_and_is_one_undo_step(user, design):
    designer, motion = design.designer, page(user, design, "Motion")
    assert not motion.span.isVisible()
    user.click(design.panel.kinds["set"])
    first, plot, steps, seen = designer.pulse, motion.plots.grid[-1][0], user.session.undo.count(), set()
    assert (first.size_cm, first.azimuth_deg) == pytest.approx((100, 60), abs=3)
    middle = first.start_s + first.duration_s / 2
    mouse.drag_on(plot, (middle, 20), (middle + 5, 20), on_the_way=lambda: seen.add(designer.motion))
    assert len(seen) > 3 and designer.pulse.start_s == pytest.approx(first.start_s + 5, abs=0.3)
    mouse.drag_on(plot, (middle, first.size_cm), (middle, 50))
    assert designer.motion.total.rotated(first.azimuth_deg).displacement[0, -1] == pytest.approx(50, abs=2)
    user.look("design-motion")
    assert user.session.undo.count() == steps + 2
    user.press("Ctrl+Z")
    user.press("Ctrl+Z")
    assert designer.motion.choice == first


def test_a_fling_that_cannot_be_made_is_refused_and_the_box_goes_back(user, design):
    user.click(design.panel.kinds["set"])
    before = design.designer.pulse.duration_s
    user.type(design.panel.fields["duration_s"], "0.05")
    assert "too short" in user.banner and design.panel.fields["duration_s"].value() == before


def test_a_suggestion_keeps_its_source_until_the_size_is_changed(user, design):
    user.click(design.panel.suggest)
    dialog = user.dialog()
    user.type(dialog.numbers["distance"], "5")
    assert dialog.headline.text() == "38.0 cm at 180°" and "13 to 110 cm" in dialog.scatter.text()
    user.tab(dialog.tabs.tabBar(), "Slip model")
    assert not dialog.ok.isEnabled() and dialog.headline.text() == "–"
    user.tab(dialog.tabs.tabBar(), "Scenario")
    assert "strike-slip" in dialog.source.text().lower() and dialog.ok.isEnabled()
    user.tab(dialog.tabs.tabBar(), "Magnitude and distance")
    user.pick(dialog.level, "The high end")
    user.click(dialog.ok)
    assert design.designer.motion.offset_cm == pytest.approx([0, -109.6, 0], abs=0.2)
    user.type(design.panel.fields["start_s"], "12")
    assert "Wells & Coppersmith" in design.panel.notes.text()
    user.type(design.panel.fields["size_cm"], "90")
    assert "Wells" not in design.panel.notes.text()


def test_a_clicked_period_shows_its_loop_and_nothing_outlives_its_motion(user, design):
    inelastic = page(user, design, "Inelastic spectra")
    user.click_point(inelastic.plots[0], math.log10(8), 1)
    place, spectra = nearest_period(8), inelastic.spectra.value
    assert inelastic.period.value() == pytest.approx(PERIODS_S[place], abs=0.01)
    for curve, spectrum in zip(inelastic.loop_curves, spectra, strict=True):
        assert np.abs(curve.xData).max() == pytest.approx(spectrum.peak_cm[0, place], rel=0.01)
    user.look("design-inelastic")
    for change in (design.panel.kinds["none"], design.panel.next):
        QTest.mouseClick(change, mouse.LEFT)
        assert not inelastic.finding.text() and inelastic.table.rows[1][1] == "–"
        assert all(each.xData is None for each in (*inelastic.curves["peak_cm"], *inelastic.loop_curves))
        user.settle()
        assert ("the same" in inelastic.finding.text()) == (change is not design.panel.next)


def test_an_edit_in_records_reaches_the_design(user, design):
    sliding = page(user, design, "Sliding block")
    before = sliding.table.rows
    user.workspace("Records")
    user.current.edit(
        "Give the offset", {"baseline.method": "known-offset", "baseline.known_offset_cm": (0.0, 50.0, 0.0)}
    )
    user.settle()
    user.workspace("Design")
    assert design.designer.motion.offset_cm == pytest.approx([0, 50, 0], abs=0.5)
    assert sliding.table.rows != before and "slips to 180°" in sliding.table.rows[0][1]
    display_units().choose("m")
    assert sliding.table.rows[1][1].endswith(" m") and design.panel.headline.text().startswith("0.50")
    user.pick(sliding.direction, "Up")
    assert "horizontal direction" in sliding.message.text.text()


def test_a_suite_is_scaled_saved_reported_and_exported(user, design, tmp_path):
    suite = page(user, design, "Suite")
    with user.answering(write_target(tmp_path / "site.csv")):
        user.click(suite.open)
    assert suite.message.title.text() == "Choose the records"
    user.type(suite.low, "2")
    user.type(suite.share, "90")
    user.click(suite.all)
    assert "2 records is 90 to" in suite.finding.text()
    user.look("design-suite")
    user.click(suite.adopt)
    assert design.designer.motion.scale == suite.suite.value.scales[0]
    user.choose(suite.export, "CSV")
    assert "needs a strike for ST1, ST2" in user.banner
    for place in range(2):
        user.click_row(suite.members, place, 1)
        user.type(design.panel.strike.boxes[0], "330")
    with user.answering(tmp_path):
        user.choose(suite.export, "CSV")
    assert "az60" in (tmp_path / "suite/ST2/ST2_design.csv").read_text("utf-8")[:200]
    user.click(design.panel.reported)
    user.click(page(user, design, "Supports").reported)
    page(user, design, "Suite")
    with user.answering(tmp_path / "report.pdf"):
        user.menu("Save QC report")
    text = " ".join(
        " ".join(each.extract_text() for each in PdfReader(tmp_path / "report.pdf").pages).split()
    )
    assert "Design motion from ST2" in text and "Design motion from ST1" not in text
    assert suite.finding.text() in text and "Sliding block" in text and "Inelastic spectra" in text
    assert "Far side" in text

    user.save(tmp_path / "study.flingstep")
    again = User()
    again.open(tmp_path / "study.flingstep")
    reopened = again.workspace("Design").pages["Suite"].content
    assert reopened.isVisible() and reopened.suite.value.scales == suite.suite.value.scales
    reopened.members.item(0, 0).setCheckState(Qt.CheckState.Unchecked)
    assert not reopened.export.isEnabled() and not reopened.finding.text()
    again.settle()
    assert "1 record is" in reopened.finding.text()


def test_every_tab_of_an_empty_study_says_what_to_do(user):
    design = user.workspace("Design")
    for name in design.pages:
        shown = page(user, design, name)
        assert (
            shown.message.isVisible() and "Open a" in shown.message.title.text() + shown.message.text.text()
        )
