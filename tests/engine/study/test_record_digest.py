import numpy as np
import pytest

from engine.formats import Source
from engine.study.entry import Entry
from engine.study.evaluate import evaluate
from engine.study.record_digest import digest


def test_a_digest_keeps_every_peak_in_few_points(quake):
    entry = Entry(source=Source(files=(str(quake / "ST2.csv"),)), station="ST2", format="csv")
    result, found = evaluate(entry)[1], digest(entry).result
    for row, component in enumerate(found.components.values()):
        assert component.offset_cm == pytest.approx(result.offset_cm[row])
        for (motion, quantity), curve in component.curves.items():
            assert component.peak(motion, quantity) == np.abs(getattr(result, motion).of(quantity)[row]).max()
            assert curve.shape[1] <= 602 < len(result.time_s)
