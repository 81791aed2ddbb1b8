"""Cuts a text file before it is decoded: to its headers, or into the files that it was joined from."""

import re

import numpy as np

# Longer than any header that is all numbers, with a few hundred samples after it.
_KEPT_BYTES = 6_000
_CHUNK_BYTES = 1 << 22
_OPENING = re.compile(rb"(?:\xef\xbb\xbf)?\s*([#A-Za-z][ #A-Z_a-z]{4,11})")
_NUMBERS = re.compile(rb"[-+.,\dEe\s]*\d\.?[\s\x1a]*")


def abridged(data: bytes) -> bytes:
    """Every line of words, and only the start of each long run of lines of numbers."""
    if b"\0" in data[:100]:
        return data
    kept, done = [], 0
    for start, stop in _wordless_runs(data):
        cut = data.find(b"\n", start + _KEPT_BYTES, stop) + 1
        if cut:
            kept.append(data[done:cut])
            done = stop if stop == len(data) else data.rfind(b"\n", start, stop) + 1
    return b"".join([*kept, data[done:]])


def _wordless_runs(data: bytes) -> list[tuple[int, int]]:
    runs, last = [], 0
    for at in range(0, len(data), _CHUNK_BYTES):
        codes = np.frombuffer(data, np.uint8, min(_CHUNK_BYTES, len(data) - at), at)
        # Any letter after E, which numbers may hold.
        letters = np.concatenate([[last], at + np.flatnonzero((codes > ord("E")) & (codes != ord("e")))])
        wide = np.flatnonzero(np.diff(letters) > _KEPT_BYTES)
        runs += [(int(letters[each]), int(letters[each + 1])) for each in wide]
        last = int(letters[-1])
    return [*runs, (last, len(data))]


def joined_files(data: bytes) -> list[bytes]:
    """Cut wherever the file's opening words come again below a line of numbers."""
    opening = _OPENING.match(data)
    starts, at = [0], 0
    while opening and (at := data.find(b"\n" + opening[1], at) + 1):
        above = data[max(at - 200, 0) : at].rstrip(b"\x1a \t\r\n").rpartition(b"\n")[2]
        if _NUMBERS.fullmatch(above):
            starts.append(at)
    return [data[start:stop] for start, stop in zip(starts, [*starts[1:], None], strict=True)]
