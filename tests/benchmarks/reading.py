"""Reading text beside numpy.loadtxt, how time and memory grow with length, and listing many records."""

import itertools
import tarfile
import tempfile
import time
import tracemalloc
from pathlib import Path

import numpy as np

from engine import read_records
from engine.formats import load, scan
from engine.simulation.made_records import write_synthetic
from tests.benchmarks.timing import best_time, print_table
from tests.samples import DATA, station_record, write_copies

TCU068 = DATA / "records" / "chichi1999" / "TCU068.txt"
LISTED = 1000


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
    yield row("TCU068, CWB text", TCU068, 15)
    for name, duration_s, dt_s, repeats in (
        ("CSV", 90, 0.005, 15),
        ("CSV, ten times", 900, 0.005, 3),
        ("CSV, an hour at 1 kHz", 3600, 0.001, 1),
    ):
        write_synthetic(station_record(1, duration_s=duration_s, dt_s=dt_s), folder / "record.csv")
        yield row(name, folder / "record.csv", repeats, delimiter=",", skiprows=5)


def renamed_copies(folder, files, code, count):
    """The same files under `count` station codes."""
    for number, path in itertools.product(range(count), files):
        data = path.read_bytes().replace(code, b"%0*d" % (len(code), number))
        (folder / f"{number:04}{path.name}").write_bytes(data)
    return folder


def listing_rows():
    formats = DATA / "formats"
    for name, make in (
        ("CSV", lambda folder: write_copies(folder, LISTED)),
        ("CWB text", lambda folder: renamed_copies(folder, [TCU068], b"TCU068", LISTED)),
        (
            "K-NET",
            lambda folder: renamed_copies(folder, list(formats.glob("knet/AOM005/*")), b"AOM005", LISTED),
        ),
        (
            "MiniSEED",
            lambda folder: renamed_copies(folder, list(formats.glob("mseed/SL.KOGS/*")), b"KOGS", LISTED),
        ),
    ):
        with tempfile.TemporaryDirectory() as folder:
            make(Path(folder))
            start = time.process_time()
            times = [time.process_time() - start for _ in scan([folder])]
        yield name, f"{len(times):,}", f"{times[0]:.2f}", f"{times[-1]:.1f}"


def archive_rows():
    for count in (10, 100):
        with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryDirectory() as other:
            packed = Path(other, "records.tar.gz")
            with tarfile.open(packed, "w:gz", compresslevel=1) as archive:
                archive.add(renamed_copies(Path(folder), [TCU068], b"TCU068", count), "records")
            costs = []
            for path in (folder, packed):
                start = time.process_time()
                for listing in list(scan([path])):
                    load(listing.source)
                costs.append(f"{1000 * (time.process_time() - start) / count:.0f}")
        yield count, *costs


def main():
    with tempfile.TemporaryDirectory() as folder:
        headings = ("", "Rows", "Time (ms)", "Against loadtxt", "µs a row", "Peak bytes a row")
        print_table("Three components", headings, rows(Path(folder)))
    print_table("Listing, in CPU seconds", ("", "Records", "First", "All"), listing_rows())
    print_table("Listing and loading, in CPU ms a record", ("Records", "Folder", "tar.gz"), archive_rows())


if __name__ == "__main__":
    main()
