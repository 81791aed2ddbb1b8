"""The reprocessed L'Aquila files of ITACA: ten labelled lines, then five 14-wide values per line."""

from engine.formats.content import Content
from engine.formats.parsing import header
from engine.formats.parsing.raw_channel import Trace
from engine.formats.parsing.stated_earthquake import earthquake
from engine.motion import units
from engine.motion.axis_labels import axis_of
from engine.support.input_problems import refuse_other_quantities
from engine.tables.fortran_numbers import read_block


def detect(content: Content) -> bool:
    return content.opens_with(r"Event\s+Date\s+&\s+Time") and content.opens_with(r"Station\s+Code")


def read(content: Content) -> list[Trace]:
    text, lines = header.split_before_numbers(content.text, after="Orientation")
    fields = header.Fields(text)
    description = header.filled_lines(text)[-1]
    refuse_other_quantities(description)
    scale = units.acceleration_scale(header.require(r"series\s+in\s+(\S+)", description, "the unit"))
    label = header.require("(.+)", fields.starting("orientation"), "the component")
    return [
        Trace(
            format="ITACA reprocessed",
            station=header.require("^([^/]+)", fields.starting("stationcode"), "the station"),
            event=fields.starting("eventdate"),
            label=label,
            axis=axis_of(label),
            values=read_block(lines, 14),
            scale=scale,
            dt_s=header.positive(fields.starting("timeincrement"), "the sampling interval"),
            earthquake=earthquake(header.parse_instant(fields.starting("eventdate"))),
            filtered=bool(header.leading_number(fields.starting("filtercutoff"))),
            stated_count=header.count(fields.starting("numberofdata")),
            stated_peak=fields.starting("pga"),
            stated_peak_scale=scale,
        )
    ]
