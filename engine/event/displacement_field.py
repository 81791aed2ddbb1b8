"""The displacement that a slip model gives over a map."""

from collections.abc import Sequence

import numpy as np

from engine.event.field.slip_responses import compass_response
from engine.faults.slip_model import SlipModel
from engine.support.arrays import FloatArray

_POINTS_A_SIDE = 17


def displacement_field(
    model: SlipModel, stations_deg: Sequence[tuple[float, float]]
) -> tuple[FloatArray, FloatArray]:
    """On a grid over the fault and the nearer stations: latitudes and longitudes, and offsets in cm."""
    plan = model.fault.corners[..., :2].reshape(-1, 2)
    middle, reach = (plan.min(axis=0) + plan.max(axis=0)) / 2, 0.95 * np.ptp(plan, axis=0).max()
    apart_km = np.hypot(*(np.column_stack(model.fault.to_local(*np.transpose(stations_deg))) - middle).T)
    reach = max(reach, min(float(np.median(apart_km)), 4 * reach))
    steps = np.linspace(-reach, reach, _POINTS_A_SIDE)
    # Off the middle, which the trace of a vertical fault runs through.
    grid_km = (
        middle + np.stack(np.meshgrid(steps, steps), axis=2).reshape(-1, 2) + reach / 70 * np.array([1, 2])
    )
    offset_cm = 100 * compass_response(model.fault, model.patches, grid_km) @ model.slip_vectors_m.ravel()
    return np.column_stack(model.fault.to_geographic(*grid_km.T)), offset_cm
