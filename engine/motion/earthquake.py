"""The earthquake behind a record, as far as its file or the user tells."""

from dataclasses import dataclass
from datetime import datetime


@dataclass(frozen=True, kw_only=True)
class Earthquake:
    """Origin time, magnitude on whatever scale the source uses, and hypocentre. None is unknown."""

    time_utc: datetime | None = None
    magnitude: float | None = None
    latitude_deg: float | None = None
    longitude_deg: float | None = None
    depth_km: float | None = None
