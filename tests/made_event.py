"""A small made-up earthquake whose slip and offsets are known, as observations and as files."""

from dataclasses import replace

import numpy as np

from engine.event.field.fault_cells import FaultCells
from engine.event.observations import Estimate, Observation
from engine.faults import Fault, Placement
from engine.faults.readers.fault_files import corner_rows
from engine.faults.slip_model import SlipModel
from engine.processing.fling.tanh import Step
from engine.simulation.made_records import add_sensor_errors, fling_record, write_synthetic
from engine.simulation.slip_offsets import slip_offsets
from engine.tables.csv_writing import write_rows

PLACEMENT = Placement(35.0, 20.0, 0.0, 10.0, 40.0, 50.0, 22.0)
FAULT = Fault.from_placements([PLACEMENT], "thrust")
SITES_KM = np.array(
    [
        (1.5, 3),
        (-3, -8),
        (12, 14),
        (14, -12),
        (-14, 10),
        (28, 2),
        (-24, -14),
        (6, 36),
        (40, 25),
        (-42, 6),
        (-4, -44),
        (45, -20),
    ],
    float,
)
_PATCHES = FaultCells.of(FAULT, 1).patches
SLIP = SlipModel(
    FAULT, _PATCHES, np.full(len(_PATCHES), 3.0), np.full(len(_PATCHES), 80.0), 3.1e10 * 1100e6 * 3.0
)
POSITIONS_DEG = [tuple(map(float, FAULT.to_geographic(*site))) for site in SITES_KM]
TRUTH_CM = slip_offsets(SLIP, SITES_KM)


def observed(number, offset_cm, half_cm=None, **fields):
    """At the site of that index. The range is 3 cm and a tenth of the offset unless given."""
    offset = np.asarray(offset_cm, float)
    half = 3 + 0.1 * np.abs(offset) if half_cm is None else half_cm
    given = {"name": f"S{number}", "kind": "record", "position_deg": POSITIONS_DEG[number]} | fields
    return Observation(alone=Estimate.of(offset, offset - half, offset + half), **given)


def observations():
    errors = np.random.default_rng(1).normal(0, 0.5, TRUTH_CM.shape) * (3 + 0.1 * np.abs(TRUTH_CM))
    return [observed(number, offset) for number, offset in enumerate(TRUTH_CM + errors)]


def write_event(folder, count=8, wrong=None):
    """Records S0, S1, ... and the fault's file. The sensor numbered `wrong` has drifted 150 cm north."""
    for number, (east, north, up) in enumerate(TRUTH_CM[:count]):
        north += 150 * (number == wrong)
        step, azimuth = Step(np.hypot(east, north), 14.0, 1.3), np.degrees(np.arctan2(east, north))
        clean = fling_record(step, azimuth, up, station=f"S{number}", duration_s=50.0, dt_s=0.02, seed=number)
        record = add_sensor_errors(clean, noise_cm_s2=0.02, tilt_deg=0.01, seed=number)
        latitude, longitude = POSITIONS_DEG[number]
        write_synthetic(
            replace(record, latitude_deg=latitude, longitude_deg=longitude),
            folder / "records" / f"S{number}.csv",
        )
    return folder / "records", write_rows(folder / "thrust.csv", corner_rows(FAULT))


def write_gnss(path, numbers):
    rows = ([f"G{number}", *POSITIONS_DEG[number], *TRUTH_CM[number].tolist()] for number in numbers)
    return write_rows(path, [["site", "lat", "lon", "east_cm", "north_cm", "up_cm"], *rows])
