"""Checks the tags of a version 5 MATLAB file. SciPy trusts them, and a wrong one can end the process."""

import math
import struct
import zlib
from collections.abc import Iterator

from engine.formats.finding import limits

_HEADER_BYTES = 128
_MATRIX, _COMPRESSED = 14, 15
_PLAIN_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
_CHAR, _SPARSE, _LAST_NUMERIC = 4, 5, 15
_COMPLEX_FLAG = 0x800
_DEEPEST = 50


def check_tags(data: bytes) -> None:
    """Raises ValueError, or struct's or zlib's error."""
    order = "<" if data[126:128] == b"IM" else ">"
    unpacked = 0
    for kind, content in _elements(memoryview(data)[_HEADER_BYTES:], order):
        if kind == _COMPRESSED:
            inflated = zlib.decompressobj().decompress(content, limits.MAX_FILE_BYTES + 1)
            limits.check_size(unpacked := unpacked + len(inflated))
            ((kind, content),) = _elements(memoryview(inflated), order)
        if kind != _MATRIX:
            raise ValueError("a variable is no array")
        _check_matrix(content, order, 0)


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    at = 0
    while at < len(data):
        kind, size = struct.unpack_from(f"{order}II", data, at)
        # Up to four bytes are packed into the tag itself.
        is_small = kind > 0xFFFF
        start, size = (at + 4, kind >> 16) if is_small else (at + 8, size)
        if start + size > len(data) or (is_small and size > 4):
            raise ValueError("an element runs past its end")
        yield kind & 0xFFFF, data[start : start + size]
        at = at + 8 if is_small else start + size + (0 if kind == _COMPRESSED else -size % 8)


def _check_matrix(content: memoryview, order: str, depth: int) -> None:
    parts = list(_elements(content, order))
    if not parts:
        return
    (flags, _) = struct.unpack(f"{order}II", parts[0][1])
    kind, imaginary = flags & 0xFF, bool(flags & _COMPLEX_FLAG)
    plain = [part for code, part in parts if code in _PLAIN_TYPES]
    nested = [part for code, part in parts if code == _MATRIX]
    if depth > _DEEPEST or len(plain) + len(nested) < len(parts) or len(plain) < 3:
        raise ValueError("an array holds an element of no known type")
    # After the flags, the shape and the name come the values, and for a sparse array two lists of indices.
    expected = 4 if kind == _CHAR else 4 + imaginary + 2 * (kind == _SPARSE)
    if _CHAR <= kind <= _LAST_NUMERIC and (nested or len(plain) != expected):
        raise ValueError("an array has too many or too few parts")
    if kind <= _CHAR:
        shape = struct.unpack(f"{order}{len(plain[1]) // 4}i", plain[1])
        if len(shape) < 2 or min(shape) < 0 or math.prod(shape) > max(len(content), 1000):
            raise ValueError("an array is larger than its file")
    for part in nested:
        _check_matrix(part, order, depth + 1)
