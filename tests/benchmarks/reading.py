"""Reading text records beside numpy.loadtxt, and how time and memory grow with length."""

import tempfile
import tracemalloc
from pathlib import Path

import numpy as np

from engine import read_records
from engine.simulation.made_records import write_synthetic
from tests.benchmarks.timing import best_time, print_table
from tests.samples import DATA, station_record


def row(name, path, repeats, **layout):
    ours, peer = (
        best_time(work, repeats)
        for work in (lambda: read_records([path]), lambda: np.loadtxt(path, **layout))
    )
    tracemalloc.start()
    rows = read_records([path])[0][0].channels[0].npts
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return (
        name,
        f"{rows:,}",
        f"{1000 * ours:.0f}",
        f"{ours / peer:.2f}",
        f"{1e6 * ours / rows:.2f}",
        f"{peak / rows:.0f}",
    )


def rows(folder):
    yield row("TCU068, CWB text", DATA / "records" / "chichi1999" / "TCU068.txt", 15)
    for name, duration_s, dt_s, repeats in (
        ("CSV", 90, 0.005, 15),
        ("CSV, ten times", 900, 0.005, 3),
        ("CSV, an hour at 1 kHz", 3600, 0.001, 1),
    ):
        write_synthetic(station_record(1, duration_s=duration_s, dt_s=dt_s), folder / "record.csv")
        yield row(name, folder / "record.csv", repeats, delimiter=",", skiprows=5)


def main():
    with tempfile.TemporaryDirectory() as folder:
        headings = ("", "Rows", "Time (ms)", "Against loadtxt", "µs a row", "Peak bytes a row")
        print_table("Three components", headings, rows(Path(folder)))


if __name__ == "__main__":
    main()
