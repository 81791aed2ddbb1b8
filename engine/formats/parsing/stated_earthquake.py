"""The earthquake that a header describes."""

import re
from datetime import datetime

from engine.formats.parsing import header
from engine.formats.parsing.raw_channel import Place, valid_place
from engine.motion.earthquake import DEPTH_RANGE_KM, MAGNITUDE_RANGE, Earthquake

# Moment magnitude first, then the scales that saturate latest.
_SCALES = ("w", "", "s", "l", "jma", "j", "b", "d", "c")
_VALUE = r"(\d(?:[.,]\d+)?)(?![.,/:]?\d)"


def earthquake(
    time_utc: datetime | None = None,
    magnitude: float | None = None,
    epicentre: Place = (None, None),
    depth_km: float | None = None,
    time_to_minute: bool = False,
) -> Earthquake | None:
    """Without the zeros and impossible numbers that files write for unknown; None if nothing is left."""
    latitude, longitude = valid_place(epicentre)
    if not depth_km and latitude is None:
        depth_km = None
    found = Earthquake(
        time_utc=time_utc,
        magnitude=_within(magnitude or None, MAGNITUDE_RANGE),
        latitude_deg=latitude,
        longitude_deg=longitude,
        depth_km=_within(depth_km, DEPTH_RANGE_KM),
        time_to_minute=time_to_minute and time_utc is not None,
    )
    return None if found == Earthquake() else found


def _within(value: float | None, bounds: tuple[float, float]) -> float | None:
    return float(value) if value is not None and bounds[0] <= value <= bounds[1] else None


def first_magnitude(*values: float | None) -> float | None:
    """The first that is a magnitude."""
    return next((value for value in values if _within(value or None, MAGNITUDE_RANGE)), None)


def magnitude_in(text: str) -> float | None:
    """The best of `ML=6.6, MW=6.7`, `Mw6.1`, `M 5.70`, `4.0(Ms)` or a bare `6.5`."""
    stated = re.findall(rf"(?i)(?<![a-z])M(jma|[wsljbdc]?)[wp]? *[=:]? *{_VALUE}", text)
    ranked = sorted(stated, key=lambda pair: _SCALES.index(pair[0].lower()))
    values = [value for _, value in ranked] or [header.find(rf"\A\s*{_VALUE}", text) or "0"]
    return first_magnitude(*(float(value.replace(",", ".")) for value in values))
