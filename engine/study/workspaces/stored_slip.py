"""A slip model as plain values, so that a study holds it without its file."""

from dataclasses import dataclass

import numpy as np

from engine.faults import Fault
from engine.faults.patches import Patches
from engine.faults.slip_model import SlipModel

_COLUMNS = 9


@dataclass(frozen=True, kw_only=True)
class StoredSlip:
    name: str
    """The file's name."""
    fault: Fault
    patches: str
    """A line for each: east, north and depth of its top centre, length and width in km; strike, dip and rake
    in degrees; slip in m. As text, since JSON would spend a line on each number."""
    moment_n_m: float
    warnings: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        values = np.array(self.patches.split(), float)
        if not values.size or values.size % _COLUMNS or not np.isfinite(values).all():
            raise ValueError(f"each patch needs {_COLUMNS} numbers")

    @classmethod
    def of(cls, model: SlipModel, name: str) -> "StoredSlip":
        each = model.patches
        shape = (each.top_centre_km, each.length_km, each.width_km, each.strike_deg, each.dip_deg)
        rows = np.column_stack([*shape, model.rake_deg, model.slip_m]).tolist()
        text = "\n".join(" ".join(f"{value:.12g}" for value in row) for row in rows)
        return cls(
            name=name, fault=model.fault, patches=text, moment_n_m=model.moment_n_m, warnings=model.warnings
        )

    def model(self) -> SlipModel:
        values = np.array(self.patches.split(), float).reshape(-1, _COLUMNS)
        length, width, strike, dip, rake, slip = values[:, 3:].T
        patches = Patches(values[:, :3], strike, dip, length, width)
        return SlipModel(self.fault, patches, slip, rake, self.moment_n_m, self.warnings)
