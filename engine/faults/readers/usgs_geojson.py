"""The USGS's FFM.geojson slip models: a polygon a subfault, with depths and slip in metres."""

import json
import re
from typing import Any

import numpy as np

from engine.faults import projection
from engine.faults.geometry import FaultError, check_position
from engine.faults.readers.subfaults import Subfaults, slip_model
from engine.faults.slip_model import SlipModel
from engine.support.arrays import FloatArray


def is_slip_geojson(text: str) -> bool:
    return text.lstrip().startswith("{") and '"sf_moment"' in text and bool(re.search(r'"slip"\s*:', text))


def parse_slip_geojson(text: str, name: str) -> SlipModel:
    try:
        features = list(json.loads(text)["features"])
    except json.JSONDecodeError as error:
        raise FaultError(f"line {error.lineno}: not valid JSON ({error.msg})") from None
    except (KeyError, TypeError, ValueError, RecursionError):
        features = []
    if not features:
        raise FaultError("it has no list of features")
    rows = np.array([_subfault(number, feature) for number, feature in enumerate(features, 1)])
    shapes = np.array([_rectangle(number, row[:12].reshape(4, 3)) for number, row in enumerate(rows, 1)])
    slip, rake, moment = rows[:, 12:].T
    strike, dip, length, width = shapes[:, 3:].T
    subfaults = Subfaults(shapes[:, :3], strike, dip, length, width, slip, rake, centred=True)
    return slip_model(subfaults, name, moment_n_m=float(moment.sum()))


def _subfault(number: int, feature: Any) -> FloatArray:
    """Four corners of longitude, latitude and depth, then slip, rake and moment."""
    try:
        corners = np.array(feature["geometry"]["coordinates"][0], dtype=float)
        values = [float(feature["properties"][key]) for key in ("slip", "rake", "sf_moment")]
        if corners.shape in ((4, 3), (5, 3)) and np.isfinite(corners).all():
            return np.append(corners[:4], values)
    except (LookupError, TypeError, ValueError, OverflowError):
        pass
    raise FaultError(f"feature {number} is not a polygon of four corners with slip, rake and sf_moment")


def _rectangle(number: int, corners: FloatArray) -> list[float]:
    """The centre, strike, dip, length and width. The ring starts along the top edge, with the strike."""
    longitude, latitude, depth_m = corners.T
    for position in zip(latitude, longitude, strict=True):
        check_position(*position)
    origin = (float(latitude[0]), float(longitude[0]))
    a, b, c, d = local = np.stack([*projection.to_local(origin, latitude, longitude), depth_m / 1000], axis=1)
    along, down = (b - a + c - d) / 2, (d - a + c - b) / 2
    length = float(np.hypot(*along[:2]))
    if not length or down[2] < 0 or abs(along[2]) > 0.05 * length:
        raise FaultError(f"feature {number}: its corners do not start along a level top edge")
    across = (down[0] * along[1] - down[1] * along[0]) / length
    width = float(np.hypot(across, down[2]))
    if width < length / 100:
        raise FaultError(f"feature {number} has next to no width; depths must be in metres")
    east, north, depth = local.mean(axis=0)
    strike, dip = np.degrees([np.arctan2(*along[:2]), np.arctan2(down[2], across)])
    # Rounded corners tip a vertical subfault either way, and the rake is that of the strike as written.
    dip = 90.0 if abs(dip - 90) < 0.5 else dip
    return [*map(float, projection.to_geographic(origin, east, north)), depth, strike, dip, length, width]
