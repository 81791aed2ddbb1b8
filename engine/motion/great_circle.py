"""Distances over the Earth's surface."""

import math

_RADIUS_KM = 6371.0


def great_circle_km(one: tuple[float, float], other: tuple[float, float]) -> float:
    """Between two places given as latitude and longitude in degrees, by the haversine formula."""
    (north, east), (other_north, other_east) = (map(math.radians, place) for place in (one, other))
    haversine = (
        math.sin((other_north - north) / 2) ** 2
        + math.cos(north) * math.cos(other_north) * math.sin((other_east - east) / 2) ** 2
    )
    return 2 * _RADIUS_KM * math.asin(math.sqrt(min(max(haversine, 0.0), 1.0)))
