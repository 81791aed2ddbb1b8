"""PEER AT2: a title, `event, station, component`, the quantity and unit, then NPTS and DT."""

import re
from pathlib import PurePosixPath

from engine.formats.content import Content
from engine.formats.finding.file_names import base_name
from engine.formats.parsing import header
from engine.formats.parsing.raw_channel import Trace
from engine.motion import units
from engine.motion.axis_labels import UNKNOWN, Axis, named_axis, seed_axis
from engine.support.input_problems import FormatError, refuse_other_quantities
from engine.tables.fortran_numbers import NUMBER, read_block, spacing

_SIZES = r"^[^#%\n]*\bNPTS\b.*\bDT\b"


def detect(content: Content) -> bool:
    return re.search(_SIZES, content.head[:2000], header.FLAGS) is not None


def read(content: Content) -> list[Trace]:
    text, lines = header.split_after(_SIZES, content.text, "NPTS and DT")
    *_, title, description, kind, sizes = ["", "", "", *header.filled_lines(text)]
    refuse_other_quantities(kind)
    unit = header.find(r"UNITS\s+OF\s+([^\s,]+)", kind).rstrip(".") or content.options.units
    if not unit:
        raise FormatError("it does not say its unit", ("units",))
    numbers = re.search(rf"NPTS\s*=\s*(\d+).*?DT\s*=\s*({NUMBER})(?!,\d)", sizes, re.IGNORECASE) or re.match(
        rf"\s*(\d+)[\s,]+({NUMBER})\s+NPTS", sizes, re.IGNORECASE
    )
    if not numbers:
        raise header.missing("NPTS and DT")
    event, station, label = _identity(description)
    axis, sensor = _axis(label)
    return [
        Trace(
            format="PEER AT2",
            station=station or PurePosixPath(base_name(content.name)).stem,
            sensor=sensor,
            event=event,
            label=label or "acceleration",
            axis=axis,
            values=read_block(lines, spacing(lines)),
            scale=units.acceleration_scale(unit),
            dt_s=header.positive(numbers[2], "the sampling interval"),
            # Everything in PEER's databases is filtered; other programs borrow the layout.
            filtered=bool(header.find(r"\b(filtered)\b", title))
            or not header.find("(synthetic|unfiltered|flingstep)", title + description),
            synthetic=bool(header.find(r"\b(synthetic)\b", f"{title} {description}")),
            stated_count=int(numbers[1]),
        )
    ]


def _identity(description: str) -> tuple[str, str, str]:
    """Event, station and component. Names may hold commas, so the date marks where the event ends."""
    parts = [part.strip() for part in re.sub(r"\([^()]*\)?\s*$", "", description).strip(" ,").split(",")]
    if len(parts) < 2:
        return description, "", ""
    dated = [index for index, part in enumerate(parts[:-2]) if re.search(r"\d+[-/]\d+[-/]\d+", part)]
    first = dated[-1] + 1 if dated else len(parts) - 2
    return ", ".join(parts[:first]), ", ".join(parts[first:-1]), parts[-1]


def _axis(label: str) -> tuple[Axis, str]:
    """The axis and sensor. `BH100` is a SEED channel and location, and `EW2` a KiK-net sensor."""
    if axis := named_axis(label.removeprefix("-") if label[1:].isalpha() else label):
        return axis, ""
    if seed := re.fullmatch(r"([BEHS][GHLN][ENZ123])[._]?(\w{0,2})", label.upper()):
        return seed_axis(seed[1]), f"{seed[2]}.{seed[1][:2]}".strip(".")
    if kik := re.fullmatch("(NS|EW|UD)([12])", label.upper()):
        return named_axis(kik[1]) or UNKNOWN, "borehole" if kik[2] == "1" else "surface"
    return UNKNOWN, ""
