"""The Chi-Chi reference tables, read without the code under test."""

import csv

import numpy as np


def rows(shared_data, name):
    with (shared_data / "chichi" / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def column(table, key):
    return np.array([float(row[key] or "nan") for row in table])
