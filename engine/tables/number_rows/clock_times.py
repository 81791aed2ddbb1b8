"""Cells that hold a date, a time of day, or both."""

import re

DATE = (
    r"(?:\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4}|\d\d?/\d\d?/\d\d"
    r"|\d\d?[- ][A-Za-z]{3}[- ]\d{4}|\d\d?-[A-Za-z]{3}-\d\d)(?!\d)"
)
_DATE = re.compile(DATE)
_CLOCK = re.compile(r"(\d\d?):(\d\d)(?::(\d\d?))?(?:[.,:](\d+))?(?: ?([AaPp])[Mm])?")
_STAMP = re.compile(
    rf"(?:(?:{DATE}|\d{{8}})[T _]+)?{_CLOCK.pattern} ?(?:Z|[A-Z]{{3,4}})?(?:[-+]\d\d?(?::?\d\d)?)?"
)
# Neither a comma nor a blank is taken after the time, since either may be the delimiter.
_IN_LINE = re.compile(
    rf"(?<![\d.])(?:(?:{DATE}[T _])?\d\d?(?::\d\d){{1,2}}(?:[.:]\d+)?(?:Z|[-+]\d\d:?\d\d)?|{DATE})"
)


def is_date(cell: str) -> bool:
    return _DATE.fullmatch(cell) is not None


def is_clock(cell: str) -> bool:
    """A time of day, with or without a date before it."""
    return _STAMP.fullmatch(cell) is not None


def without_stamps(line: str) -> str:
    """The line with a zero for each date and time."""
    return _IN_LINE.sub("0", line) if ":" in line or "/" in line else line


def seconds_of_day(cell: str) -> float:
    """`4:05.2` is minutes and seconds, as spreadsheets show short times. Raises ValueError."""
    clock = _CLOCK.search(cell)
    if not clock:
        raise ValueError(cell)
    first, second, third, fraction, half = clock.groups()
    if third is None and (fraction or not cell[: clock.start()].strip()):
        first, second, third = "0", first, second
    hours = int(first) % 12 + 12 * (half in "Pp") if half else int(first)
    return 3600 * hours + 60 * int(second) + float(f"{third or 0}.{fraction or 0}")
