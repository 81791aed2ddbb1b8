"""Finds the response files that calibrate waveforms stored in counts."""

from collections.abc import Sequence


class Responses:
    def __init__(self, paths: Sequence[str]) -> None:
        self._paths = paths
