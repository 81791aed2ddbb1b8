"""The earthquake behind a record, as far as its file or the user tells."""

from dataclasses import dataclass, replace
from datetime import datetime

MAGNITUDE_RANGE = (-2.0, 10.0)
DEPTH_RANGE_KM = (-10.0, 800.0)


@dataclass(frozen=True, kw_only=True)
class Earthquake:
    """Origin time, magnitude on whatever scale the source uses, and hypocentre. None is unknown."""

    time_utc: datetime | None = None
    magnitude: float | None = None
    latitude_deg: float | None = None
    longitude_deg: float | None = None
    depth_km: float | None = None
    time_to_minute: bool = False
    """The source gives no seconds, so the true time may be up to a minute from `time_utc`."""
    name: str = ""
    """Set where a file has only this to tell its earthquake by, as `Loma Prieta, 10/18/1989`."""


def overridden(stated: Earthquake | None, given: Earthquake | None) -> Earthquake | None:
    """Each value that is given replaces the stated one."""
    if stated is None or given is None:
        return given or stated
    values = {name: value for name, value in vars(given).items() if value not in (None, "")}
    if given.time_utc is None:
        del values["time_to_minute"]
    return replace(stated, **values)
