"""Every baseline method on one record, side by side."""

from dataclasses import dataclass

from engine.motion.traces import Traces
from engine.processing import baseline
from engine.processing.recipe import BaselineMethod
from engine.processing.result import Result
from engine.support.arrays import FloatArray


@dataclass(frozen=True, eq=False)
class Alternative:
    """Rows are east, north, up, in cm."""

    displacement_cm: FloatArray
    offset_cm: FloatArray


def compare_baselines(result: Result) -> dict[BaselineMethod, Alternative]:
    motion, windows = result.motion, result.windows
    alternatives = {}
    for method, correction in baseline.compare_methods(
        motion, windows, result.recipe.baseline, result.estimate
    ).items():
        displacement = Traces.from_acceleration(
            motion.acceleration - correction.baseline_cm_s2, motion.dt_s
        ).displacement
        alternatives[method] = Alternative(
            displacement, baseline.settled_offset(displacement, motion, windows)
        )
    return alternatives
