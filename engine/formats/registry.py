"""Chooses a file's reader by its content, never by its name."""

from typing import Protocol

import numpy as np

from engine.errors import ReadError
from engine.formats.calibration.responses import is_response
from engine.formats.content import Content
from engine.formats.parsing.raw_channel import Trace, checked
from engine.formats.readers.agency import (
    afad,
    asa,
    caltech,
    cosmos,
    csmnc,
    cwb,
    esm,
    geonet,
    itaca,
    jma,
    knet,
    peer,
    smc,
)
from engine.formats.readers.plain import plain_table
from engine.formats.readers.waveform import asdf, evt, mseed, sac
from engine.support.input_problems import BadLineError, FormatError, UnansweredError
from engine.tables.numeric_block import word_among_numbers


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
    plain_table,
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
