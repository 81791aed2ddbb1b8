"""`inelastic` and `sliding` for scripts."""

import math
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from engine.errors import RecipeError
from engine.measures.spectra import DEFAULT_DAMPING
from engine.measures.yielding import inelastic, sliding
from engine.motion.aligned import Frame
from engine.motion.alignment import align
from engine.motion.record import Record
from engine.motion.rotation import unit_vector
from engine.processing.pipeline import process
from engine.processing.recipe import Recipe
from engine.scripting.documents import Document
from engine.support.arrays import FloatArray

MotionName = Literal["raw", "corrected", "dynamic"]
MOTIONS = ("raw", "corrected", "dynamic")
_INELASTIC_KEYS = ("strength_ratio", "ductility", "yield_disp_cm", "peak_cm", "residual_cm")


def inelastic_spectra(
    record: Record,
    *,
    period_s: ArrayLike = inelastic.DEFAULT_PERIODS_S,
    strength_ratios: ArrayLike | None = None,
    ductilities: ArrayLike | None = None,
    hardening: float = 0.0,
    damping: float = DEFAULT_DAMPING,
    motion: MotionName = "corrected",
    component: str | float | None = None,
    recipe: Recipe | None = None,
) -> Document:
    """A record's entry in `flingstep inelastic --json`, for either strength ratios or ductilities."""
    if ductilities is not None and strength_ratios is None:
        spectra_for, levels = inelastic.constant_ductility, ductilities
    elif strength_ratios is not None and ductilities is None:
        spectra_for, levels = inelastic.constant_strength, strength_ratios  # type: ignore[assignment]
    else:
        raise RecipeError("Give either strength ratios or ductilities.")
    acceleration, dt_s, document = _along(record, motion, component, recipe)
    found = spectra_for(acceleration, dt_s, period_s, levels, hardening, damping)
    table = np.array([getattr(found, key) for key in _INELASTIC_KEYS]).T.tolist()
    cases = [
        {"period_s": period}
        | {key: None if math.isnan(x) else x for key, x in zip(_INELASTIC_KEYS, row, strict=True)}
        for period, rows in zip(found.period_s.tolist(), table, strict=True)
        for row in rows
    ]
    if np.isnan(found.strength_ratio).any():
        document["warnings"].append("At some periods no strength is low enough to give the ductility.")
    return document | {"hardening": hardening, "damping": damping, "cases": cases}


def sliding_block(
    record: Record,
    yield_g: ArrayLike = sliding.DEFAULT_YIELDS_G,
    *,
    motion: MotionName = "corrected",
    component: str | float | None = None,
    recipe: Recipe | None = None,
) -> Document:
    """A record's entry in `flingstep sliding --json`."""
    acceleration, dt_s, document = _along(record, motion, component, recipe)
    found = sliding.sliding_block(acceleration, dt_s, yield_g)
    keys = ("yield_g", "as_recorded_cm", "reversed_cm")
    rows = np.transpose([getattr(found, key) for key in keys]).tolist()
    if found.still_sliding.any():
        most = found.yield_g[found.still_sliding].max()
        document["warnings"].append(
            f"At yields up to {most:.3g} g the block still slides at the end, so it would go further."
        )
    return document | {"cases": [dict(zip(keys, row, strict=True)) for row in rows]}


def _along(
    record: Record, motion: MotionName, component: str | float | None, recipe: Recipe | None
) -> tuple[FloatArray, float, Document]:
    """One component's acceleration, its interval, and the start of the answer."""
    if motion not in MOTIONS:
        raise RecipeError(f"The motion is one of {', '.join(MOTIONS)}, not {motion!r}.")
    if motion == "raw":
        aligned = align(record)
        rows, warnings = aligned.acceleration, [*record.warnings, *aligned.warnings]
    else:
        result = process(record, recipe)
        aligned, rows = result.motion, result.sum_of(motion).acceleration(np.eye(3))
        warnings = [*result.warnings, *result.quality.reasons]
    if component is None:
        component = next(iter(aligned.frame.directions))
        if len(aligned.frame.directions) > 1:
            warnings.append(f"No component was chosen, so this is for {component}.")
    document = {
        "station": record.station,
        "sensor": record.sensor,
        "files": list(record.files),
        "warnings": list(dict.fromkeys(warnings)),
        "motion": motion,
        "component": component,
    }
    return _axis(aligned.frame, component) @ rows, aligned.dt_s, document


def _axis(frame: Frame, component: str | float) -> FloatArray:
    if isinstance(component, str):
        if component in frame.directions:
            return frame.directions[component]
    elif frame.oriented and frame.horizontals and math.isfinite(component):
        lone = frame.lone_azimuth_deg
        if lone is None or abs((component - lone + 90) % 180 - 90) < 0.5:
            return np.append(unit_vector(component), 0.0)
    asked = repr(component) if isinstance(component, str) else f"the azimuth {component:g}°"
    raise RecipeError(f"The record does not give {asked}; it has {', '.join(frame.directions)}.")
