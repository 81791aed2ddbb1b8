"""Where the real data lies, and synthetic records to use without it."""

import os
import sys
from dataclasses import replace
from pathlib import Path

from engine.processing.fling.tanh import Step
from engine.simulation.made_records import add_sensor_errors, fling_record, write_synthetic

ROOT = Path(__file__).resolve().parents[1]
DATA = Path(os.environ.get("FLINGSTEP_DATA", ROOT.parent / "shared" / "data"))
COMMAND = [sys.executable, str(ROOT / "main.py")]


def station_record(number, **sampling):
    """ST1 has a fling of 100 cm towards 60°, ST2 one of 200 cm, and so on; they stand in a row."""
    sampling = {"duration_s": 60.0, "dt_s": 0.02} | sampling
    step = Step(100.0 * ((number - 1) % 5 + 1), 16.0, 1.3)
    clean = fling_record(step, 60.0, 40.0, station=f"ST{number}", seed=number, **sampling)
    record = add_sensor_errors(clean, noise_cm_s2=0.02, tilt_deg=0.02, seed=number)
    return replace(record, latitude_deg=24.0 + 0.01 * number, longitude_deg=120.6 + 0.03 * number)


def write_stations(folder, count, **sampling):
    for number in range(1, count + 1):
        write_synthetic(station_record(number, **sampling), folder / f"ST{number}.csv")
    return folder


def write_copies(folder, count):
    """Many records of 3 x 18,000 samples, made quickly from five."""
    texts = [
        path.read_text("utf-8")
        for path in sorted(write_stations(folder, min(count, 5), duration_s=90.0, dt_s=0.005).iterdir())
    ]
    for number in range(len(texts) + 1, count + 1):
        text = texts[number % 5].replace(f"station: ST{number % 5 + 1}", f"station: ST{number}")
        (folder / f"ST{number}.csv").write_text(text, "utf-8")
    return folder
