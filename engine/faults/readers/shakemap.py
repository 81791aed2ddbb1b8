"""ShakeMap rupture files: GeoJSON whose rings run along the top edge and back along the bottom."""

import json
from collections.abc import Iterator

import numpy as np

from engine.faults.geometry import Fault, FaultError
from engine.faults.outlines import fault_on_map, strip
from engine.support.arrays import FloatArray


def is_geojson(text: str) -> bool:
    return text.lstrip().startswith("{")


def parse_geojson(text: str, name: str) -> Fault:
    try:
        geometries = list(_geometries(json.loads(text)))
    except json.JSONDecodeError as error:
        raise FaultError(f"line {error.lineno}: not valid JSON ({error.msg})") from None
    except RecursionError:
        raise FaultError("the JSON is nested too deeply to be a rupture file") from None
    # ShakeMap puts every strand in one polygon, as rings that plain GeoJSON would take for holes.
    quadrilaterals = [
        corners
        for kind, coordinates in geometries
        if kind in ("Polygon", "MultiPolygon")
        for polygon in _listed(coordinates if kind == "MultiPolygon" else [coordinates])
        for ring in _listed(polygon)
        for corners in strip(_vertices(ring))
    ]
    if quadrilaterals:
        return fault_on_map(quadrilaterals, name)
    if any(kind == "Point" for kind, _ in geometries):
        raise FaultError("the rupture is a point source, so it has no fault plane to measure to")
    raise FaultError("there is no Polygon or MultiPolygon in it, so it is not a ShakeMap rupture")


def _geometries(node: object) -> Iterator[tuple[object, object]]:
    if isinstance(node, list):
        for item in node:
            yield from _geometries(item)
    elif isinstance(node, dict):
        if "coordinates" in node:
            yield node.get("type"), node["coordinates"]
        for key in ("features", "geometry", "geometries"):
            yield from _geometries(node.get(key))


def _listed(value: object) -> list[object]:
    if not isinstance(value, list):
        raise FaultError("a polygon's coordinates are not a list of rings")
    return value


def _vertices(ring: object) -> FloatArray:
    try:
        vertices = np.array(ring, dtype=float)
    except (TypeError, ValueError):
        vertices = np.empty(0)
    if vertices.ndim != 2 or vertices.shape[1] != 3 or not np.isfinite(vertices).all():
        raise FaultError("each vertex must be three numbers: longitude, latitude and depth in km")
    return vertices
