"""Finds the StationXML or SAC_PZs file that calibrates a waveform stored in counts."""

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from engine.errors import ReadError
from engine.formats.calibration.pole_zero import read_pole_zero
from engine.formats.calibration.sensitivity import Calibration
from engine.formats.calibration.station_xml import read_station_xml
from engine.formats.finding import file_names
from engine.formats.finding.walk import Found, Walk
from engine.support.input_problems import FormatError

_SIGNATURE_BYTES = 4096


def is_response(data: bytes) -> bool:
    start = data[:_SIGNATURE_BYTES]
    return b"FDSNStationXML" in start or bool(re.search(rb"(?im)^[ \t]*(ZEROS|POLES)[ \t]+\d+\s*$", start))


class Responses:
    """Looks beside the waveform first, then among everything being opened. Each place is searched once."""

    def __init__(self, paths: Sequence[str], pinned: bool = False) -> None:
        """`pinned` puts the paths first: a record keeps the response that it was listed with."""
        self._paths = paths
        self._pinned = pinned
        self._by_place: dict[str, dict[str, list[Calibration]]] = {}
        self.unreadable: list[str] = []

    def find(self, waveform: str, seed_id: str, time: datetime | None) -> Calibration | None:
        folder = file_names.folder_of(waveform)
        for place in ("", folder) if self._pinned else (folder, ""):
            if place not in self._by_place:
                found = _beside(waveform) if place else Walk(self._paths)
                self._by_place[place] = self._index(found)
            matches = [item for item in self._by_place[place].get(seed_id.upper(), ()) if item.covers(time)]
            if matches:
                return _agreed(matches)
        return None

    def _index(self, candidates: Iterable[Found | ReadError]) -> dict[str, list[Calibration]]:
        index: dict[str, list[Calibration]] = {}
        for found in candidates:
            if isinstance(found, Found) and is_response(found.data):
                read = (
                    read_station_xml if b"FDSNStationXML" in found.data[:_SIGNATURE_BYTES] else read_pole_zero
                )
                try:
                    for calibration in read(found.name, found.data):
                        index.setdefault(calibration.seed_id.upper(), []).append(calibration)
                except (ValueError, ArithmeticError):
                    self.unreadable.append(file_names.base_name(found.name))
        return index


def _agreed(matches: list[Calibration]) -> Calibration:
    first = matches[0]
    for other in matches[1:]:
        if (
            first.sensitivity
            and other.sensitivity
            and abs(other.cm_per_count / first.cm_per_count - 1) > 0.01
        ):
            names = " and ".join(dict.fromkeys(file_names.base_name(item.file) for item in (first, other)))
            raise FormatError(f"{first.seed_id} has two different sensitivities for its time, in {names}")
    return next((match for match in matches if match.sensitivity), first)


def _beside(waveform: str) -> Iterator[Found | ReadError]:
    disk = file_names.disk_path(waveform)
    if disk != Path(waveform):
        folder = file_names.folder_of(waveform)
        yield from (
            item
            for item in Walk([disk])
            if isinstance(item, Found) and file_names.folder_of(item.name) == folder
        )
        if folder != str(disk):
            return
    with suppress(OSError):
        for name in sorted(entry.path for entry in os.scandir(disk.parent) if entry.is_file()):
            with suppress(OSError, ReadError), Path(name).open("rb") as stream:
                if is_response(stream.read(_SIGNATURE_BYTES)):
                    yield Found(name, file_names.read_bytes(name), named=False)
