"""Many small rectangles of a fault, as arrays, in the fault's local frame."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from engine.support.arrays import FloatArray


@dataclass(frozen=True, eq=False)
class Patches:
    """Each dips to the right of its strike, which is an azimuth on the local grid."""

    top_centre_km: FloatArray
    """[patch, (east, north, depth)]."""
    strike_deg: FloatArray
    dip_deg: FloatArray
    length_km: FloatArray
    width_km: FloatArray

    def __len__(self) -> int:
        return len(self.strike_deg)

    def __getitem__(self, chosen: Any) -> "Patches":
        """By a slice, a mask or indices."""
        return Patches(*(getattr(self, item.name)[chosen] for item in fields(self)))

    @property
    def along(self) -> FloatArray:
        """Unit vectors along strike, [patch, (east, north, down)]."""
        strike = np.radians(self.strike_deg)
        return np.stack([np.sin(strike), np.cos(strike), np.zeros_like(strike)], axis=1)

    @property
    def down_dip(self) -> FloatArray:
        """Unit vectors down the dip, [patch, (east, north, down)]."""
        strike, dip = np.radians(self.strike_deg), np.radians(self.dip_deg)
        return np.stack([np.cos(strike) * np.cos(dip), -np.sin(strike) * np.cos(dip), np.sin(dip)], axis=1)

    @property
    def centre_km(self) -> FloatArray:
        return self.top_centre_km + self.down_dip * self.width_km[:, None] / 2

    @property
    def corners_km(self) -> FloatArray:
        """[patch, (top start, top end, bottom end, bottom start), (east, north, depth)]."""
        top, half = self.top_centre_km, self.along * self.length_km[:, None] / 2
        bottom = top + self.down_dip * self.width_km[:, None]
        return np.stack([top - half, top + half, bottom + half, bottom - half], axis=1)

    @property
    def area_km2(self) -> FloatArray:
        return self.length_km * self.width_km
