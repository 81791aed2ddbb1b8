"""The direction in a file's name, by which `A_ew.txt` and `A_ns.txt` are one record."""

import re
from dataclasses import dataclass
from pathlib import PurePosixPath

from engine.formats.finding.file_names import base_name, folder_of
from engine.motion.axis_labels import UNKNOWN, Axis, axis_of

_SURE = (
    r"[ns]-[ns]|[ew]-[ew]|u-d|ns|ew|ud|eo|up|north|east|vert(?:ical)?|norte|este|[bhe][hnlg][enz]|az\d{1,3}"
)
_WORD = r"(?<![a-z])(?:{})(?![a-z])"
# From the surest to the least. Bare numbers, S, V and W serve only to confirm what the file says.
_PATTERNS = (
    re.compile(_WORD.format(_SURE), re.IGNORECASE),
    re.compile(r"(?<=[a-z])(?:NS|EW|UD)(?![A-Za-z])"),
    re.compile(r"(?:(?<![^-_. ])|(?<=\d))[enzu](?![^-_. ])", re.IGNORECASE),
)
_CONFIRMING = re.compile(r"(?<![^-_. ])(?:[a-z]+|\d+)(?![^-_. ])", re.IGNORECASE)


@dataclass(frozen=True)
class NamedDirection:
    axis: Axis
    word: str
    station: str
    """The name without the direction, or else the folder's."""
    ends_name: bool


def direction_in_name(file: str, sheet: str, stated: Axis | None) -> NamedDirection | None:
    """If the file states a direction, only a word that agrees with it counts."""
    path = PurePosixPath(base_name(file))
    names = [f"{path.stem}_{sheet}"] if sheet else [path.stem, path.name]
    for pattern in (*_PATTERNS, *[_CONFIRMING] * bool(stated)):
        for name in names:
            matches = [each for each in pattern.finditer(name) if axis_of(each[0]) != UNKNOWN]
            matches = [each for each in matches if stated in (None, axis_of(each[0]))]
            if len({axis_of(each[0]) for each in matches}) == 1:
                last = matches[-1]
                rest = (name[: last.start()].rstrip("-_. ") + name[last.end() :]).strip("-_. ")
                station = rest or base_name(folder_of(file)) or name
                return NamedDirection(
                    axis_of(last[0]), last[0], station, bool(rest) and last.end() == len(name)
                )
    return None
