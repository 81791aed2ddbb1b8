"""SLIST and TSPAIR, the text of ObsPy and the data centres: a TIMESERIES line, then samples."""

import re

from engine.formats.content import Content
from engine.formats.parsing import header
from engine.formats.parsing.raw_channel import Trace, counted
from engine.formats.readers.waveform.scaling import calibrated
from engine.formats.readers.waveform.segments import Waveform, joined
from engine.motion import units
from engine.support.input_problems import BadLineError
from engine.tables.fortran_numbers import read_block

_TITLE = r"TIMESERIES\s+\S*_\S*,"


def detect(content: Content) -> bool:
    return content.opens_with(_TITLE)


def read(content: Content) -> list[Trace]:
    waveforms = [_waveform(section) for section in header.sections(_TITLE, content.text)]
    return calibrated(joined(waveforms), "SLIST/TSPAIR", content)


def _waveform(section: str) -> Waveform:
    title, *lines = section.split("\n")
    name, count, rate, start, layout, kind, unit, *_ = [*map(str.strip, title.split(",")), *[""] * 6]
    codes = name.split()[-1].split("_")
    if len(codes) < 4 or layout.upper() not in ("SLIST", "TSPAIR"):
        raise BadLineError(title, "it does not give a channel, a count, a rate, a time and SLIST or TSPAIR")
    dt_s = 1 / header.positive(rate, "the sample rate")
    stamps: list[str] = []
    if layout.upper() == "TSPAIR":
        stamps = [line for line in lines if line.strip()]
        lines = [re.sub(r"^\s*\S+", "", line) for line in stamps]
    values, warnings = counted(read_block(lines), header.count(count), codes[3])
    ends = [header.parse_instant(line.split()[0]) for line in stamps[: len(values) : len(values) - 1]]
    if (
        len(ends) == 2
        and ends[0]
        and ends[1]
        and abs((ends[1] - ends[0]).total_seconds() / dt_s - len(values) + 1) > 1
    ):
        warnings += (f"The time stamps of channel {codes[3]} do not fit its rate; samples may be missing.",)
    unit = unit if units.quantity_of(unit) else ""
    return Waveform(
        seed_id=".".join(code.replace(".", "") for code in codes[:4]),
        values=values,
        dt_s=dt_s,
        start=header.parse_instant(start),
        unit=unit,
        integers=kind.upper().startswith("INT") and not unit,
        warnings=warnings,
    )
