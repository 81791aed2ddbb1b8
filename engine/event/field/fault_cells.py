"""Cuts a fault into the rectangles whose slip is solved for."""

from dataclasses import dataclass

import numpy as np

from engine.faults.geometry import Fault, Segment
from engine.faults.patches import Patches
from engine.support.arrays import FloatArray

_RIGIDITY_DEPTHS_KM = (0.0, 15.0, 25.0, 30.0, 45.0)
_RIGIDITIES_PA = (3.0e10, 3.2e10, 4.3e10, 4.5e10, 6.6e10)


@dataclass(frozen=True, eq=False)
class FaultCells:
    fault: Fault
    patches: Patches
    length_km: float
    """Of the whole fault, along the strike."""
    width_km: float

    @classmethod
    def of(cls, fault: Fault, count: int) -> "FaultCells":
        """About `count` nearly square cells, in rows from the top of each segment."""
        side_km = np.sqrt(fault.area_km2 / count)
        parts = [_rectangles(segment, side_km) for segment in fault.segments]
        patches = Patches(*(np.concatenate(column) for column in zip(*parts, strict=True)))
        tops = fault.corners[:, :2, :2].reshape(-1, 2)
        length = float(np.linalg.norm(tops[:, None] - tops, axis=2).max())
        widest = max(segment.width_km for segment in fault.segments)
        return cls(fault, patches, length, max(min(fault.area_km2 / length, 2 * widest), widest / 2))

    @property
    def size_km(self) -> float:
        return float(np.sqrt(self.length_km * self.width_km))

    @property
    def mean_strike(self) -> FloatArray:
        """A unit vector, east and north, on which segments that dip opposite ways agree."""
        strike = np.angle(np.exp(2j * np.radians(self.patches.strike_deg)) @ self.patches.area_km2) / 2
        return np.array([np.sin(strike), np.cos(strike)])

    @property
    def moment_per_cm(self) -> FloatArray:
        """μ A of each patch, in N m for a centimetre of slip; μ rises from the crust's to the mantle's."""
        rigidity = np.interp(self.patches.centre_km[:, 2], _RIGIDITY_DEPTHS_KM, _RIGIDITIES_PA)
        return np.asarray(rigidity * self.patches.area_km2 * 1e4)

    @property
    def unit_tensors(self) -> FloatArray:
        """(n dᵀ + d nᵀ)/√2 of unit slip d on the normal n, [patch, (rake 0, rake 90), 9]."""
        along, down = self.patches.along, self.patches.down_dip
        outer = np.einsum("pi,psj->psij", np.cross(along, down), np.stack([along, -down], axis=1))
        return np.asarray((outer + outer.swapaxes(2, 3)).reshape(-1, 2, 9) / np.sqrt(2))


def _rectangles(segment: Segment, side_km: float) -> tuple[FloatArray, ...]:
    """The fields of `Patches`. Each has the centre, plane, area and depth range of a cell of the segment."""
    a, b, c, d = segment.corners
    rows = max(round(segment.width_km / side_km), 1)
    columns = max(round(segment.area_km2 / segment.width_km / side_km), 1)
    v, u = (grid.reshape(-1, 1) for grid in np.meshgrid(_middles(rows), _middles(columns), indexing="ij"))
    centre = (1 - v) * ((1 - u) * a + u * b) + v * ((1 - u) * d + u * c)
    forward = ((1 - v) * (b - a) + v * (c - d)) / columns
    downward = ((1 - u) * (d - a) + u * (c - b)) / rows
    normal = np.cross(forward, downward)
    area = np.linalg.norm(normal, axis=1)
    level = np.hypot(normal[:, 0], normal[:, 1])
    # The strike is the level line of the plane; a flat plane has only its top edge to go by.
    along = np.where(level[:, None] > 1e-3 * area[:, None], normal[:, [1, 0]] * [1, -1], forward[:, :2])
    along *= np.where(along @ (b - a)[:2] < 0, -1, 1)[:, None] / np.linalg.norm(along, axis=1)[:, None]
    dip = np.arctan2(level, np.abs(normal[:, 2]))
    down_dip = np.column_stack([along[:, 1] * np.cos(dip), -along[:, 0] * np.cos(dip), np.sin(dip)])
    width = np.maximum(np.abs((downward * down_dip).sum(axis=1)), 0.2 * np.sqrt(area))
    top = centre - down_dip * width[:, None] / 2
    top[:, 2] = np.maximum(top[:, 2], 0)
    return top, np.degrees(np.arctan2(*along.T)) % 360, np.degrees(dip), area / width, width


def _middles(count: int) -> FloatArray:
    return (np.arange(count) + 0.5) / count
