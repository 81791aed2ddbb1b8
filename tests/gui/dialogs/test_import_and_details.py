from datetime import UTC, datetime

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QMessageBox

from engine import ImportOptions
from engine.motion.earthquake import Earthquake
from engine.study.study_file import load_study
from gui.models.dialogs.record_details import EARTHQUAKE_DETAILS
from tests.samples import station_record


def bare_file(path, number):
    """North, east and up in m/s², with nothing to say so."""
    east, north, up = (channel.acceleration_cm_s2 / 100 for channel in station_record(number).channels)
    np.savetxt(path, np.column_stack([north, east, up]), fmt="%.7f")
    return north


def test_a_bare_file_is_plotted_at_once_and_answered_in_four_clicks(user, tmp_path):
    north = bare_file(tmp_path / "one.txt", 1)
    user.open(tmp_path / "one.txt")
    dialog = user.dialog()
    assert dialog.plots.curves[0].values == pytest.approx(north, abs=1e-6)
    for name in ("m/s²", "50 Hz", "N E U"):
        assert not dialog.ok.isEnabled()
        user.click(dialog.presets[name])
    assert "lasts 60.0 s" in dialog.plots.peaks.text()
    user.click(dialog.ok)
    fling = user.current.summary.fling
    assert (fling.amplitude_cm, fling.azimuth_deg) == pytest.approx((100, 60), rel=0.1)
    with user.answering(QMessageBox.StandardButton.Cancel):
        user.press("Ctrl+N")

    bare_file(tmp_path / "two.txt", 2)
    user.open(tmp_path / "two.txt")
    assert not user.dialog().ok.isEnabled()
    user.click(user.dialog().earlier)
    user.click(user.dialog().ok)
    answers = ImportOptions(units="m/s2", dt_s=0.02, columns=("north", "east", "up"))
    assert [entry.source.options for entry in user.session.records] == [answers] * 2


def test_an_earthquake_is_typed_once_for_many_records_and_reviews_stand(user, quake, tmp_path):
    def earthquakes():
        return [entry.earthquake for entry in user.session.records]

    user.open(quake)
    user.press("A")
    user.press("Ctrl+I")
    dialog = user.dialog()
    user.type(dialog.boxes["magnitude"], "76", enter=False)
    assert "magnitude must be from" in dialog.problem.text() and not dialog.ok.isEnabled()
    user.type(dialog.boxes["magnitude"], "7,6", enter=False)
    user.type(dialog.boxes["epicentre latitude"], "23.85", enter=False)
    assert "both a latitude and a longitude" in dialog.problem.text()
    for name, text in (("epicentre longitude", "120.82"), ("time", "1999-09-20 17:47"), ("station", "Dam")):
        user.type(dialog.boxes[name], text, enter=False)
    user.click(dialog.to_all)
    user.click(dialog.ok)
    time = datetime(1999, 9, 20, 17, 47, tzinfo=UTC)
    typed = Earthquake(
        time_utc=time, time_to_minute=True, magnitude=7.6, latitude_deg=23.85, longitude_deg=120.82
    )
    assert earthquakes() == [typed] * 3
    assert sorted(entry.station for entry in user.session.records).count("Dam") == 1
    assert [entry.review for entry in user.session.records].count("accepted") == 1
    user.save(tmp_path / "work.flingstep")
    assert [e.source.overrides.earthquake for e in load_study(tmp_path / "work.flingstep").entries] == [
        typed
    ] * 3

    user.records.browser.list.setFocus()
    user.press("Ctrl+A")
    user.press("Ctrl+I")
    box = user.dialog().boxes["magnitude"]
    box.selectAll()
    QTest.keyClick(box, Qt.Key.Key_Delete)
    user.click(user.dialog().ok)
    assert [(each.magnitude, each.time_utc) for each in earthquakes()] == [(None, time)] * 3
    user.press("Ctrl+Z")
    user.press("Ctrl+Z")
    assert earthquakes() == [None] * 3 and sorted(user.listed) == ["ST1", "ST2", "ST3"]


def test_an_azimuth_is_corrected_and_turns_the_fling(user, quake):
    user.open(quake / "ST1.csv")
    before = user.current.summary.fling.azimuth_deg
    user.press("Ctrl+I")
    for box in user.dialog().azimuths.values():
        user.type(box, str(float(box.placeholderText()) + 20), enter=False)
    user.click(user.dialog().ok)
    assert user.current.summary.fling.azimuth_deg == pytest.approx(before + 20, abs=1)


def test_an_origin_time_is_read_in_utc_or_refused():
    parse = EARTHQUAKE_DETAILS["time"].parse
    assert parse("1999/09/21 01:47:16+08:00") == (datetime(1999, 9, 20, 17, 47, 16, tzinfo=UTC), False)
    for text in ("1999-09-20", "09/20/1999 17:47", "1999-13-01 00:00"):
        with pytest.raises(ValueError, match="in UTC"):
            parse(text)


def test_a_wide_table_of_counts_is_drawn_and_its_wrong_unit_shows(user, tmp_path):
    counts = [np.round(channel.acceleration_cm_s2 * 1e5) for channel in station_record(1).channels]
    np.savetxt(tmp_path / "wide.txt", np.column_stack(counts * 2), fmt="%d")
    user.open(tmp_path / "wide.txt")
    dialog = user.dialog()
    assert dialog.plots.curves[2].values == pytest.approx(counts[2])
    for name in ("g", "50 Hz", "E N U"):
        user.click(dialog.presets[name])
    assert [box.currentText() for box in dialog.roles] == ["east", "north", "up", "skip", "skip", "skip"]
    assert f"peak is {np.abs(counts).max():.0f} g" in dialog.plots.peaks.text()


def test_one_files_earthquake_is_given_to_the_others(user, quake, shared_data):
    user.open(quake / "ST1.csv")
    user.open(*(shared_data / "records" / "chichi1999").glob("CWB.TCU129.*"))
    user.press("Ctrl+I")
    user.click(user.dialog().to_all)
    user.click(user.dialog().ok)
    given, stated = (entry.earthquake for entry in user.session.records)
    assert (given.magnitude, given.depth_km, given.time_utc) == (7.6, stated.depth_km, stated.time_utc)


def test_an_earthquake_is_not_offered_to_the_records_of_another_day(user, shared_data):
    chichi = shared_data / "records" / "chichi1999"
    user.open(
        chichi / "TCU052.txt", chichi / "TCU068.txt", *(shared_data / "truth").glob("aomori2018/AOM007*")
    )
    user.click_row(user.records.browser.list, user.listed.index("TCU052"))
    user.press("Ctrl+I")
    assert user.dialog().to_all.text() == "Give it to the other 1 record"
