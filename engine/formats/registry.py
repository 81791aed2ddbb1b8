"""Chooses a file's reader by its content, never by its name."""

from typing import Protocol

import numpy as np

from engine.errors import ReadError
from engine.formats.content import Content
from engine.formats.problems import BadLineError, FormatError, UnansweredError
from engine.formats.readers import (
    afad,
    asa,
    asdf,
    caltech,
    cosmos,
    csmnc,
    cwb,
    esm,
    evt,
    geonet,
    itaca,
    jma,
    knet,
    mseed,
    peer,
    plain,
    sac,
    smc,
)
from engine.formats.responses import is_response
from engine.formats.table import word_among_numbers
from engine.formats.trace import Trace, checked


class Reader(Protocol):
    def detect(self, content: Content) -> bool: ...

    def read(self, content: Content) -> list[Trace]: ...


# The first to recognise a file reads it, so look-alikes come before the format they imitate.
READERS: tuple[Reader, ...] = (
    mseed,
    sac,
    evt,
    asdf,
    cwb,
    knet,
    jma,
    esm,
    itaca,
    afad,
    asa,
    csmnc,
    cosmos,
    smc,
    geonet,
    caltech,
    peer,
    plain,
)


def reader_for(content: Content) -> Reader | None:
    return next((reader for reader in READERS if reader.detect(content)), None)


def read_traces(content: Content) -> list[Trace]:
    """The file's channels in cm/s²; none for a response file. Raises `ReadError`."""
    if is_response(content.data):
        return []
    reader = reader_for(content)
    if reader is None:
        unknown = f"it is not an accelerogram in a known format{word_among_numbers(content.head)}"
        raise ReadError(content.name, unknown if content.data.strip() else "it is empty")
    try:
        # Damaged numbers may overflow; `checked` refuses what comes of them.
        with np.errstate(all="ignore"):
            traces = [checked(trace) for trace in reader.read(content)]
        if not traces:
            raise FormatError("it holds no samples; the file may be cut short")
        return traces
    except BadLineError as error:
        raise ReadError(content.name, f"{_line_name(content.text, error.line)}: {error}") from error
    except FormatError as error:
        if error.needs:
            raise UnansweredError(content.name, str(error), error.needs) from error
        raise ReadError(content.name, str(error)) from error
    except (ValueError, LookupError, ArithmeticError) as error:
        raise ReadError(content.name, f"it is damaged or cut short ({error})") from error
    except MemoryError as error:
        raise ReadError(content.name, "there is not enough memory to read it") from error


def _line_name(text: str, line: str) -> str:
    wanted = line.rstrip()
    numbers = (number for number, other in enumerate(text.split("\n"), 1) if other.rstrip() == wanted)
    number = next(numbers, None)
    return f"line {number}" if number else "in its data"
