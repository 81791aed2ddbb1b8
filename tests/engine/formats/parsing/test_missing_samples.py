"""Null and fill values."""

import numpy as np
import pytest

from engine.formats.parsing.missing_samples import without_nulls
from tests.engine.formats.made_files import (
    COUNTS,
    DT_S,
    EAST,
    START,
    cosmos,
    knet,
    only_record,
    sac,
    station_xml,
    waveforms,
)


def holed(values, null, where=slice(100, 103)):
    values = values.copy()
    values[where] = null
    return values


@pytest.mark.parametrize(
    "files",
    [
        {"a": cosmos(holed(EAST, -999))},
        {"a": sac("HNE", holed(EAST, -12345))},
        {"a": sac("HNE", holed(EAST, 9999.9))},
        {"a": sac("HNE", holed(EAST, np.nan))},
        {"a": knet("E-W", holed(EAST, -9999.999)).replace("-9999999", "179e7730")},
        {"a": waveforms({"HNE": holed(COUNTS["HNE"], -99_999_999)}), "b": station_xml()},
    ],
    ids=["cosmos", "undefined", "nines", "nan", "garbled", "counts"],
)
def test_a_null_is_a_gap_and_not_a_sample(tmp_path, files):
    record = only_record(tmp_path, files, units="gal")
    assert np.allclose(record.channels[0].acceleration_cm_s2, EAST, atol=0.1)
    assert any("gaps (0.06 s in all, the first at 2 s)" in doubt for doubt in record.doubts)


def test_counts_may_pass_through_the_null_value():
    counts = (999 * np.sin(np.arange(2000) * np.pi / 50)).round()
    assert counts.min() == -999
    assert np.array_equal(without_nulls(counts, -999), counts)


def test_nulls_at_the_ends_shorten_the_channel(tmp_path):
    values = holed(holed(EAST, -12345, slice(0, 50)), -12345, slice(1400, None))
    record = only_record(tmp_path, {"a": sac("HNE", values)}, units="gal")
    assert np.allclose(record.channels[0].acceleration_cm_s2, EAST[50:1400], atol=1e-4)
    assert (record.start_utc - START).total_seconds() == 50 * DT_S
    assert record.remarks and not record.doubts
