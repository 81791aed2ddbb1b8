"""Latitude and longitude to kilometres east and north of an origin, and back.

The projection is azimuthal equidistant on the WGS84 ellipsoid. Stored faults are in these coordinates,
so it can never change. Its scale is off by 0.1 % at 500 km from the origin.
"""

from functools import cache
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from engine.support.arrays import FloatArray

if TYPE_CHECKING:
    from pyproj import Geod

Origin = tuple[float, float]
"""Latitude and longitude in degrees."""


def to_local(
    origin: Origin, latitude_deg: ArrayLike, longitude_deg: ArrayLike
) -> tuple[FloatArray, FloatArray]:
    """East and north in km: the geodesic's length from the origin, laid off along its first azimuth."""
    azimuth_deg, _, length_m = _geodesic(origin, latitude_deg, longitude_deg)
    azimuth = np.radians(azimuth_deg)
    return length_m / 1000 * np.sin(azimuth), length_m / 1000 * np.cos(azimuth)


def to_geographic(origin: Origin, east_km: ArrayLike, north_km: ArrayLike) -> tuple[FloatArray, FloatArray]:
    """Latitude and longitude in degrees."""
    east, north = np.broadcast_arrays(np.asarray(east_km, float), np.asarray(north_km, float))
    longitude, latitude, _ = _ellipsoid().fwd(
        [origin[1]] * east.size,
        [origin[0]] * east.size,
        np.degrees(np.arctan2(east, north)).ravel().tolist(),
        (np.hypot(east, north) * 1000).ravel().tolist(),
    )
    return np.reshape(latitude, east.shape), np.reshape(longitude, east.shape)


def convergence_deg(origin: Origin, latitude_deg: float, longitude_deg: float) -> float:
    """What to add to an azimuth on the local grid to get the true azimuth at this place."""
    return float(convergences_deg(origin, latitude_deg, longitude_deg))


def convergences_deg(origin: Origin, latitude_deg: ArrayLike, longitude_deg: ArrayLike) -> FloatArray:
    """`convergence_deg` at many places."""
    leaving, back, length_m = _geodesic(origin, latitude_deg, longitude_deg)
    return np.where(length_m < 1, 0.0, (back - leaving) % 360 - 180)


def _geodesic(origin: Origin, latitude_deg: ArrayLike, longitude_deg: ArrayLike) -> FloatArray:
    """Rows: azimuth at the origin, azimuth back from the place, length in metres."""
    latitude, longitude = np.broadcast_arrays(
        np.asarray(latitude_deg, float), np.asarray(longitude_deg, float)
    )
    # Lists, because pyproj takes an array of one element for a scalar.
    rows = _ellipsoid().inv(
        [origin[1]] * latitude.size,
        [origin[0]] * latitude.size,
        longitude.ravel().tolist(),
        latitude.ravel().tolist(),
    )
    return np.reshape(rows, (3, *latitude.shape))


@cache
def _ellipsoid() -> "Geod":
    from pyproj import Geod

    return Geod(ellps="WGS84")
