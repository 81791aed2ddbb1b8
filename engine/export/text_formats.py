"""CSV, PEER AT2 and single columns. Each gives its files' contents by the ends of their names."""

import re

import numpy as np

from engine.export.series import Component, Series
from engine.support.arrays import FloatArray
from engine.version import __version__

_AT2_PER_LINE = 5


def csv_files(series: Series) -> dict[str, bytes]:
    length, per_cm = ("cm", 1.0) if series.units == "cm/s2" else ("m", 0.01)
    columns = {"time (s)": series.time_s}
    columns |= {
        f"{each.name} ({series.units})": each.acceleration(series.units) for each in series.components
    }
    for quantity, unit in (("velocity", f"{length}/s"), ("displacement", length)):
        columns |= {
            f"{each.name} {quantity} ({unit})": getattr(each.traces, quantity) * per_cm
            for each in series.components
        }
    notes = ["# A synthetic record"] * series.record.synthetic + ["# filtered: yes"] * series.filtered
    head = "\n".join([*notes, ",".join(columns), ""])
    row = ",".join(["%.10g"] * len(columns)) + "\n"
    return {".csv": (head + _formatted(row, np.column_stack(list(columns.values())))).encode()}


def at2_files(series: Series) -> dict[str, bytes]:
    return {f"_{each.name}.AT2": _at2(series, each).encode() for each in series.components}


def opensees_files(series: Series) -> dict[str, bytes]:
    """Numbers alone, as a Path time series reads them, so the name carries the unit and the interval."""
    details = f"{series.units.replace('/', '-')}_dt{series.dt_s:.10g}"
    return {
        f"_{each.name}_{details}.txt": _formatted("%.9e\n", each.acceleration(series.units)).encode()
        for each in series.components
    }


def _at2(series: Series, component: Component) -> str:
    values = component.acceleration("g")
    whole = len(values) // _AT2_PER_LINE * _AT2_PER_LINE
    station = re.sub(r"[^\w .\-]+", " ", series.record.station).strip()
    azimuth = component.azimuth_deg
    label = component.name.upper() if azimuth is None else f"{azimuth:g}"
    kind = "SYNTHETIC" if series.record.synthetic else "RECORD"
    lines = (
        f"FLINGSTEP {__version__} {kind}{', FILTERED' if series.filtered else ''}",
        f"{series.motion.capitalize()} motion, {station}, {label}",
        "ACCELERATION TIME SERIES IN UNITS OF G",
        f"NPTS={len(values):7d}, DT= {series.dt_s:.10g} SEC",
    )
    body = _formatted("%17.9E" * _AT2_PER_LINE + "\n", values[:whole].reshape(-1, _AT2_PER_LINE))
    rest = _formatted("%17.9E", values[whole:])
    return "\n".join(lines) + "\n" + body + rest + "\n" * bool(rest)


def _formatted(row: str, values: FloatArray) -> str:
    # Fixed-width fields have room for a two-digit exponent only.
    tidy = np.where(np.abs(values) < 1e-90, 0.0, values)
    return (row * len(tidy)) % tuple(tidy.ravel().tolist())
