"""The most memory that each command holds, on long records of three channels. It needs Linux.

Sizes in samples may follow the name.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import obspy

from tests.benchmarks.timing import print_table
from tests.samples import station_record

DT_S = 0.001
UNTIL_DONE = """
import re, sys
from engine import cli
assert cli.run(sys.argv[1:]) == 0
print(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
"""


def write_sac(folder, npts):
    folder.mkdir()
    channels = station_record(2, duration_s=npts * DT_S, dt_s=DT_S).channels
    for letter, channel in zip("ENZ", channels, strict=True):
        header = {"station": "LONG", "channel": f"HN{letter}", "delta": DT_S}
        trace = obspy.Trace(channel.acceleration_cm_s2.astype(np.float32), header)
        trace.write(str(folder / f"{letter}.sac"), "SAC")
    return folder


def peak_bytes(*arguments):
    command = [sys.executable, "-c", UNTIL_DONE, *map(str, arguments), "--units", "cm/s2"]
    return 1024 * int(subprocess.check_output(command).split()[-1])


def rows(folder, sizes):
    records = [write_sac(folder / str(npts), npts) for npts in sizes]
    for name in ("process", "process --out", "spectra"):
        peaks = [
            peak_bytes(*name.split(), *[f"{each}-out"] * name.endswith("--out"), each) for each in records
        ]
        each_sample = (peaks[-1] - peaks[0]) / (sizes[-1] - sizes[0])
        yield name, *(f"{peak / 1e6:,.0f}" for peak in peaks), f"{each_sample:.0f}"


def main():
    sizes = [int(each) for each in sys.argv[1:]] or [180_000, 3_600_000]
    with tempfile.TemporaryDirectory() as folder:
        headings = ("Command", *(f"{npts:,} samples (MB)" for npts in sizes), "Bytes a sample")
        print_table("Peak memory", headings, rows(Path(folder), sizes))


if __name__ == "__main__":
    main()
