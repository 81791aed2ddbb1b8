"""Pairs of time and value, as Abaqus amplitudes and as SAP2000 functions."""

import numpy as np

from engine.export.number_text import delimited
from engine.export.structural.support_tables import SupportTables

_PAIRS_PER_LINE = 4
_SMALLEST = 1e-30
"""Single precision cannot hold much less."""


def abaqus_files(tables: SupportTables) -> dict[str, bytes]:
    """Tabular amplitudes, to be read with *INCLUDE."""
    time_s, parts = tables.motions.time_s, [f"** {tables.axes_words}\n".encode("ascii")]
    whole = len(time_s) // _PAIRS_PER_LINE * _PAIRS_PER_LINE
    for each in tables.histories():
        name = f"S{each.support}_{each.axis}_{each.quantity}".upper()
        pairs = np.column_stack([time_s, np.where(np.abs(each.values) < _SMALLEST, 0.0, each.values)])
        parts.append(f"** {each.about}\n*AMPLITUDE, NAME={name}\n".encode("ascii"))
        lines = (pairs[:whole].reshape(-1, 2 * _PAIRS_PER_LINE), pairs[whole:].reshape(1, -1))
        parts += [delimited(block).replace(b",", b", ") for block in lines if block.size]
    return {"amplitudes.inp": b"".join(parts)}


def sap2000_files(tables: SupportTables) -> dict[str, bytes]:
    """SAP2000 skips a line that starts with $, and stops at a blank one."""
    time_s = tables.motions.time_s
    return {
        f"{each.file_stem}.txt": (
            f"$ {each.about}\n$ {tables.axes_words}\n".encode("ascii")
            + delimited(np.column_stack([time_s, each.values]), b" ")
        ).replace(b"\n", b"\r\n")
        for each in tables.histories()
    }
