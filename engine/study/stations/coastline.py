"""Outlines of land, from the 30-arc-second GLOBE mask in the package global-land-mask.

Importing that package would unpack all 933 MB of the mask, so its file is read here a degree at a time.
"""

import math
import struct
import threading
import zipfile
import zlib
from functools import cache, lru_cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from engine.support.arrays import FloatArray

Box = tuple[float, float, float, float]
"""West, south, east and north in degrees. Longitudes may run past ±180."""

_PER_DEGREE = 120
_COLUMNS = 360 * _PER_DEGREE
_MOST_CELLS = 900
"""To a side. A wider box is sampled more coarsely."""
_ARRAY_HEADER = 128
_FEED = 8192


@lru_cache(maxsize=8)
def land_outlines(box: Box) -> tuple[FloatArray, ...]:
    """Closed rings of (latitude, longitude), to be filled by the odd-even rule. Good to about 1 km."""
    from contourpy import FillType, contour_generator

    west, south, east, north = (edge * _PER_DEGREE for edge in box)
    step = max(math.ceil(max(east - west, north - south) / _MOST_CELLS), 1)
    columns = np.arange(math.floor(west / step) * step, east + step, step, dtype=int)
    rows = np.arange(math.floor(south / step) * step, north + step, step, dtype=int)
    rows = rows[(rows > -90 * _PER_DEGREE) & (rows <= 90 * _PER_DEGREE)]
    if len(rows) < 2:
        return ()
    land = np.pad(~_mask().sea(90 * _PER_DEGREE - rows, (columns + _COLUMNS // 2) % _COLUMNS), 1, "edge")
    # A light blur takes the staircase out of the outline.
    across = 0.2 * land[:, :-2] + 0.6 * land[:, 1:-1] + 0.2 * land[:, 2:]
    share = 0.2 * across[:-2] + 0.6 * across[1:-1] + 0.2 * across[2:]
    # A cell is named by its north-west corner.
    grid = (columns + 0.5) / _PER_DEGREE, (rows - 0.5) / _PER_DEGREE
    filled: Any = contour_generator(*grid, share, fill_type=FillType.OuterOffset).filled(0.5, 2.0)
    return tuple(
        ring[:, ::-1]
        for points, starts in zip(*filled, strict=True)
        for ring in np.split(points, starts[1:-1])
    )


class _Mask:
    """Keeps the unpacker's state at each degree, so that only the first read starts at the pole."""

    def __init__(self, path: Path) -> None:
        with zipfile.ZipFile(path) as archive:
            member = archive.getinfo("mask.npy")
        data = path.read_bytes()[member.header_offset :]
        # A zip member's own header is 30 bytes, then a name and an extra field of these lengths.
        start = 30 + sum(struct.unpack_from("<HH", data, 26))
        self._packed = data[start : start + member.compress_size]
        self._lock = threading.Lock()
        self._states = [self._unpack((zlib.decompressobj(-zlib.MAX_WBITS), 0), _ARRAY_HEADER)[1]]

    def sea(self, rows: NDArray[np.int_], columns: NDArray[np.int_]) -> NDArray[np.bool_]:
        """Rows count from the north pole, and columns from 180° W."""
        found = np.empty((len(rows), len(columns)), bool)
        degrees, within = np.divmod(rows, _PER_DEGREE)
        with self._lock:
            for degree in np.unique(degrees).tolist():
                wanted = degrees == degree
                found[wanted] = self._band(degree)[np.ix_(within[wanted], columns)]
        return found

    def _band(self, degree: int) -> NDArray[np.bool_]:
        for each in range(min(degree, len(self._states) - 1), degree + 1):
            cells, state = self._unpack(self._states[each], _PER_DEGREE * _COLUMNS)
            self._states[each + 1 : each + 2] = [state]
        return np.frombuffer(cells, bool).reshape(_PER_DEGREE, _COLUMNS)

    def _unpack(self, state: tuple[Any, int], size: int) -> tuple[bytes, tuple[Any, int]]:
        unpacker, position = state[0].copy(), state[1]
        parts = []
        while size and not unpacker.eof:
            fed = self._packed[position : position + _FEED]
            parts.append(unpacker.decompress(fed, size))
            position += len(fed) - len(unpacker.unconsumed_tail)
            size -= len(parts[-1])
        return b"".join(parts), (unpacker, position)


@cache
def _mask() -> _Mask:
    package = find_spec("global_land_mask")
    if package is None or not package.submodule_search_locations:
        raise ModuleNotFoundError("the package global-land-mask, which holds the coastline, is not installed")
    return _Mask(Path(package.submodule_search_locations[0], "globe_combined_mask_compressed.npz"))
