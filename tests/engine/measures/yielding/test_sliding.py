import numpy as np
import pytest

from engine.measures.yielding.sliding import sliding_block
from engine.motion.record import GRAVITY_CM_S2
from tests.known_offsets import rows_of

POLARITIES = ("as_recorded_cm", "reversed_cm")


def test_a_rectangular_pulse_gives_newmark_s_formula():
    # V² (A - N) / (2 A N) for a pulse of height A and area V on a block that holds N.
    pulse = np.r_[np.zeros(4000), np.full(10_000, 0.5 * GRAVITY_CM_S2), np.zeros(90_000)]
    found = sliding_block(pulse, 0.0001, [0.1, 0.6, 0.01])
    assert found.as_recorded_cm[:2] == pytest.approx([GRAVITY_CM_S2, 0], rel=1e-4)
    assert (found.reversed_cm.tolist(), found.still_sliding.tolist()) == ([0, 0, 0], [False, False, True])


def test_the_command_matches_the_converged_values(flingstep, shared_data):
    rows = rows_of(shared_data / "response" / "sliding_TCU068.csv")
    flags = [
        "--motion",
        "raw",
        "--component",
        "east",
        "--yield-g",
        ",".join(row["yield_acc_g"] for row in rows),
    ]
    (record,) = flingstep("sliding", shared_data / "records" / "chichi1999" / "TCU068.txt", *flags)[1][
        "records"
    ]
    for case, row in zip(record["cases"], rows, strict=True):
        assert [case[key] for key in POLARITIES] == pytest.approx(
            [float(row[key]) for key in POLARITIES], rel=0.01
        )


def test_slammer_s_ninety_cases(shared_data):
    rows, records = rows_of(shared_data / "response" / "sliding_slammer.csv"), {}
    assert len(rows) == 90
    for row in rows:
        if row["record"] not in records:
            path = shared_data / "response" / "slammer" / row["record"]
            records[row["record"]] = np.loadtxt(path, delimiter=",", encoding="utf-8-sig").T
        time_s, values = records[row["record"]]
        scaled = values / np.abs(values).max() * float(row["scaled_to_pga_g"]) * GRAVITY_CM_S2
        found = sliding_block(scaled, time_s[1] - time_s[0], float(row["yield_acc_g"]))
        for key in POLARITIES:
            assert abs(getattr(found, key)[0] - float(row[key])) <= 0.03 * float(row[key]) + 0.1
