"""Real records whose permanent offset is known, for the tests and the accuracy benchmark."""

import csv
from dataclasses import dataclass

import numpy as np

from engine import ImportOptions, Record, read_records

IQUIQUE = ImportOptions(units="m/s2", dt_s=0.01, columns=("east", "north", "up"))
COMPONENTS = ("east", "north", "up")


@dataclass(frozen=True)
class Case:
    station: str
    record: Record
    truth_cm: np.ndarray
    smblc_cm: np.ndarray | None = None


def rows_of(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def read_one(*paths, options=IQUIQUE):
    (record,), failures = read_records(paths, options)
    assert not failures
    return record


def drift_cases(data):
    folder = data / "drift"
    return [
        _case(row["file"].split("_")[0], row, [folder / row["file"]]) for row in rows_of(folder / "truth.csv")
    ]


def gnss_cases(data):
    folder = data / "records"
    rows = rows_of(folder / "gnss.csv")
    return [_case(row["station"], row, [folder / name for name in row["files"].split(";")]) for row in rows]


def raw_records(data):
    records, failures = read_records(
        sorted(path for path in (data / "records").iterdir() if path.is_dir()), IQUIQUE
    )
    assert not failures
    return records


def _case(station, row, paths):
    truth, smblc = (
        np.array([float(row[f"{who}{name}_cm"] or "nan") for name in COMPONENTS]) for who in ("", "smblc_")
    )
    return Case(station, read_one(*paths), truth, None if np.isnan(smblc).any() else smblc)
