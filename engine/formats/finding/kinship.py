"""Which files may continue one another, judged from their first bytes, before any is read."""

import re

MINISEED_2 = re.compile(
    rb"[\d \x00]{6}[DRQM][ \x00]([ -~\x00]{5})[ -~\x00]{7}(?:[\x07\x08].|.[\x07\x08])", re.S
)
MINISEED_3 = re.compile(rb"MS\x03.{37}(?:X?FDSN:[^_]*_([^_]*))?", re.S)
BINARY_SAC = re.compile(rb".{304}(?:[\x06\x07]\0\0\0|\0\0\0[\x06\x07])(?:.{132}(.{8}))?", re.S)
_CONTINUOUS = (
    MINISEED_2,
    MINISEED_3,
    BINARY_SAC,
    re.compile(rb"TIMESERIES [^_]*_([^_]*)"),
    re.compile(rb"SITE CODE *= *([0-9A-Z]+)"),
)


def kin_of(start: bytes) -> bytes | None:
    """The first station in a file of a format that cuts continuous data into pieces; None for any other."""
    return next((match[1] or b"" for form in _CONTINUOUS if (match := form.match(start))), None)
