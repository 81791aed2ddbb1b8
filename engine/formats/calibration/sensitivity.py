"""What a response file says of one channel over one period."""

import re
from dataclasses import dataclass
from datetime import datetime

from engine.formats.parsing.raw_channel import Place
from engine.motion import units
from engine.motion.axis_labels import DOWN, UNKNOWN, UP, Axis, horizontal, seed_axis
from engine.support.input_problems import FormatError

_LEVEL_WITHIN_DEG = 5.0


@dataclass(frozen=True, kw_only=True)
class Calibration:
    file: str
    seed_id: str
    start: datetime | None = None
    end: datetime | None = None
    sensitivity: float | None = None
    """Counts per `unit`, over the whole chain. A negative one reverses the polarity."""
    unit: str = ""
    azimuth_deg: float | None = None
    dip_deg: float | None = None
    """Down from horizontal: -90 is up."""
    place: Place = (None, None)

    def covers(self, time: datetime | None) -> bool:
        return time is None or (
            (self.start is None or self.start <= time) and (self.end is None or time < self.end)
        )

    @property
    def cm_per_count(self) -> float:
        """cm/s² per count for an accelerometer."""
        return units.CM_S2_PER_UNIT.get(units.canonical(self.unit), 1.0) / (self.sensitivity or 1.0)


def oriented(code: str, azimuth_deg: float | None, dip_deg: float | None) -> Axis:
    """The stated angles come before the channel code, which is only nominal."""
    nominal = seed_axis(code) if len(code) == 3 else UNKNOWN
    if dip_deg is not None and abs(dip_deg) > _LEVEL_WITHIN_DEG:
        if abs(abs(dip_deg) - 90) > _LEVEL_WITHIN_DEG:
            raise FormatError(f"channel {code} dips {dip_deg:g}°, so it is neither vertical nor horizontal")
        return UP if dip_deg < 0 else DOWN
    # Zero is what many files hold for an angle that nobody entered.
    if re.fullmatch("..Z", code.upper()):
        return UP
    return nominal if azimuth_deg is None else horizontal(azimuth_deg)
