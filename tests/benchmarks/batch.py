"""`flingstep process` on 1,000 records, with one worker and with two."""

import tempfile
from pathlib import Path

from tests.benchmarks.timing import print_table, run_measured
from tests.samples import COMMAND, write_copies


def rows(folder):
    records, alone = write_copies(folder / "in", 1000), None
    for jobs in (1, 2):
        samples = []
        flags = [
            "--out",
            folder / f"out{jobs}",
            "--motions",
            "dynamic",
            "--formats",
            "sac",
            "--jobs",
            str(jobs),
        ]
        seconds, _ = run_measured([*COMMAND, "process", records, *flags], samples.append)
        alone, half = alone or seconds, len(samples) // 2
        yield (
            jobs,
            f"{seconds:.0f}",
            f"{alone / seconds:.2f}",
            f"{max(samples[:half]):.0f}",
            f"{max(samples[half:]):.0f}",
        )


def main():
    with tempfile.TemporaryDirectory() as folder:
        headings = ("Workers", "Time (s)", "Speed-up", "Largest process, first half (MB)", "Second half (MB)")
        print_table(
            "1,000 records of 3 x 18,000 samples, with exports and flatfile", headings, rows(Path(folder))
        )


if __name__ == "__main__":
    main()
