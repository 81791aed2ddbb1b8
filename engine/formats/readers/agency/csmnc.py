"""China's CSMNC: 15 lines of text, then eight values per line. One channel per file."""

from engine.formats.content import Content
from engine.formats.parsing import header
from engine.formats.parsing.raw_channel import Trace
from engine.formats.parsing.stated_earthquake import earthquake, magnitude_in
from engine.motion import units
from engine.motion.axis_labels import axis_of
from engine.support.input_problems import refuse_other_quantities
from engine.tables.fortran_numbers import NUMBER, read_block

_BEIJING_H = 8


def detect(content: Content) -> bool:
    return content.opens_with(r"CSMNC\s*$") or (
        content.opens_with(r"OBSERVING\s+POINT") and content.opens_with(r"COMP\.")
    )


def read(content: Content) -> list[Trace]:
    text, lines = header.split_before_numbers(content.text, after=r"NO\.\s+OF\s+POINTS")
    kind = header.require(r"^(.*)UNIT *:", text, "the unit")
    refuse_other_quantities(kind)
    scale = units.acceleration_scale(header.require(r"UNIT *: *(\S+)", text, "the unit"))
    label = header.require(r"^[ \t]*COMP\.(.*)", text, "the component")
    place = header.coordinates(header.find(r"STATION *:(.*)", text))
    rounded = all(angle is not None and abs(angle - round(angle, 1)) < 0.0015 for angle in place)
    point = header.find(r"OBSERVING\s+POINT *:(.*)", text).lower()
    return [
        Trace(
            format="China CSMNC",
            station=header.require(r"STATION *: *(\S+)", text, "the station"),
            sensor="" if point == "ground" else point,
            event=header.find(r"(\d+-\d+-\d+\s+\d+[-:]\d+[-:]\d+)", text)
            + header.find("(EPICENTER.*)", text),
            label=label,
            axis=axis_of(label),
            values=read_block(lines),
            scale=scale,
            dt_s=header.positive(header.find(r"INTERVALS\s+OF *:?(.*)", text), "the sampling interval"),
            start_utc=header.parse_instant(header.find(r"RECORDER\s+TIME *:(.*)", text), _BEIJING_H),
            earthquake=earthquake(
                header.parse_instant(
                    header.find(r"^[ \t]*\w+ +(\d+-\d+-\d+\s+\d+[-:]\d+[-:]\d+.*)", text), _BEIJING_H
                ),
                magnitude_in(header.find("MAGNITUDE *:?(.*)", text)),
                header.coordinates(header.find("EPICENTER(.*)", text)),
                header.leading_number(header.find("EPICENTER.*DEPTH *:?(.*)", text)),
            ),
            place=place,
            filtered=kind.lower().startswith("corrected"),
            stated_count=header.count(header.find(r"NO\.\s+OF\s+POINTS *:(.*)", text)),
            stated_duration_s=header.leading_number(header.find("DURATION *:(.*)", text)),
            stated_peak=header.find(rf"PEAK\s+VALUE *:\s*({NUMBER})", text),
            stated_peak_scale=scale,
            remarks=("The station's coordinates look rounded to 0.1°, too coarse for near-fault distances.",)
            * rounded,
        )
    ]
