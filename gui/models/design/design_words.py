"""Designs in words, for the window and the report."""

from collections.abc import Sequence

import numpy as np

from engine.design.design_motion import DesignMotion
from engine.design.fling_sizes import Suggestion
from engine.design.structure_response import PERIODS_S, Along, ResponseChoice
from engine.design.suite_scaling import Suite
from engine.design.support_motions import model_axes
from engine.measures.yielding.inelastic import InelasticSpectra
from engine.measures.yielding.sliding import Sliding
from engine.motion.rotation import azimuth_of
from engine.support.arrays import FloatArray
from gui.models.shared.display_units import Unit
from gui.models.shared.number_words import NO_VALUE, counted, significant

KINDS = {"own": "Its own", "set": "Set", "none": "None"}
WITH, WITHOUT = "With fling", "Without"
OWN_STRENGTHS = "Each motion has its own yield displacement, which follows from its own elastic peak."
SAME = "There is no fling along this direction, so the two are the same."
_NOTHING_CM = 0.05
_SLIDES_CM = 1.0
"""A ratio of smaller distances means nothing."""

Rows = list[Sequence[str]]


def horizontal_words(offset_cm: FloatArray, unit: Unit) -> str:
    size_cm = float(np.hypot(*offset_cm[:2]))
    if size_cm < _NOTHING_CM:
        return "No horizontal fling" if abs(offset_cm[2]) >= _NOTHING_CM else "No fling"
    return f"{unit.text(size_cm)} at {round(azimuth_of(*offset_cm[:2])) % 360}°"


def vertical_words(offset_cm: FloatArray, unit: Unit) -> str:
    up_cm = float(offset_cm[2])
    return f"{unit.text(abs(up_cm))} {'up' if up_cm > 0 else 'down'}" if abs(up_cm) >= _NOTHING_CM else ""


def offset_words(offset_cm: FloatArray, unit: Unit) -> str:
    return ", ".join(filter(None, (horizontal_words(offset_cm, unit), vertical_words(offset_cm, unit))))


def peak_words(motion: DesignMotion, acceleration: Unit, velocity: Unit) -> str:
    """Of the whole motion, over all horizontal directions."""
    pga, pgv = (
        float(np.hypot(*rows[:2]).max()) for rows in (motion.total.acceleration, motion.total.velocity)
    )
    return f"PGA {acceleration.text(pga)}  ·  PGV {velocity.text(pgv)}"


def direction_words(azimuth_deg: float | None) -> str:
    return "up" if azimuth_deg is None else f"along {round(azimuth_deg) % 360}°"


def suggestion_range(found: Suggestion, unit: Unit) -> str:
    return f"90 % range {unit.span(found.size_range_cm)} (σ = {found.sigma_log10:.2f} in log₁₀)"


def oscillator_words(choice: ResponseChoice) -> str:
    held = "Strength ratio" if choice.held == "strength" else "Ductility"
    return (
        f"{held} {choice.ratio:g}, {100 * choice.hardening:g} % hardening, {100 * choice.damping:g} % damping"
    )


def inelastic_finding(motion: Along, pair: tuple[InelasticSpectra, InelasticSpectra]) -> str:
    ratio = pair[0].peak_cm[0] / pair[1].peak_cm[0]
    if np.isnan(ratio).all():
        return "No strength gives this ductility."
    if not motion.has_fling:
        return SAME
    least, most = (
        f"{ratio[at]:.2f} (at {significant(PERIODS_S[at], 's')})"
        for at in (np.nanargmin(ratio), np.nanargmax(ratio))
    )
    return f"The fling multiplies the peak displacement by between {least} and {most}."


def oscillator_table(pair: tuple[InelasticSpectra, InelasticSpectra], place: int, unit: Unit) -> Rows:
    """Headings first."""
    rows: Rows = [("", *map(unit.label, ("Peak", "Yield", "Residual")), "Ductility", "R")]
    for name, each in zip((WITH, WITHOUT), pair, strict=True):
        lengths = (values[0, place] for values in (each.peak_cm, each.yield_disp_cm, each.residual_cm))
        ratios = (values[0, place] for values in (each.ductility, each.strength_ratio))
        cells = [*(unit.number(value) for value in lengths), *(f"{value:.2f}" for value in ratios)]
        rows.append((name, *([NO_VALUE] * 5 if np.isnan(each.peak_cm[0, place]) else cells)))
    return rows


def sliding_finding(motion: Along, pair: tuple[Sliding, Sliding]) -> str:
    whole, shaking = (np.maximum(each.as_recorded_cm, each.reversed_cm) for each in pair)
    slides = (whole >= _SLIDES_CM) & (shaking >= _SLIDES_CM)
    words = SAME if not motion.has_fling else "Without the fling the block hardly slides."
    if motion.has_fling and slides.any():
        ratio, yield_g = whole[slides] / shaking[slides], pair[0].yield_g[slides]
        least, most = (f"{ratio[at]:.2f} (at {yield_g[at]:.2g} g)" for at in (ratio.argmin(), ratio.argmax()))
        words = f"The fling multiplies the larger of the two slides by between {least} and {most}."
    if (still := pair[0].still_sliding | pair[1].still_sliding).any():
        words += (
            f" Up to {pair[0].yield_g[still].max():.2g} g it still slides at the end, so it would go farther."
        )
    return words


def polarity_words(azimuth_deg: float | None) -> tuple[str, str]:
    """The block lags behind the ground, so as recorded it slips against the direction."""
    forward = round(azimuth_deg or 0)
    return f"As recorded: slips to {(forward + 180) % 360}°", f"Reversed: slips to {forward % 360}°"


def sliding_table(
    azimuth_deg: float | None, yield_g: float, pair: tuple[Sliding, Sliding] | None, unit: Unit
) -> Rows:
    """Headings first, for the one yield acceleration of the pair."""
    rows: Rows = [(f"At {yield_g:g} g", *polarity_words(azimuth_deg))]
    for at, name in enumerate((WITH, WITHOUT)):
        slides = (pair[at].as_recorded_cm[0], pair[at].reversed_cm[0]) if pair else (None, None)
        more = "over " if pair and pair[at].still_sliding[0] else ""
        rows.append((name, *(more + unit.text(each, 1) for each in slides)))
    return rows


def suite_finding(suite: Suite) -> str:
    ratio, (low, high) = suite.ratio[suite.in_range], suite.rule.periods_s
    return (
        f"From {low:g} to {high:g} s the mean of {counted(len(suite.motions), 'record')} is "
        f"{100 * ratio.min():.0f} to {100 * ratio.max():.0f} % of the target, "
        f"and least at {significant(suite.governing_period_s, 's')}."
    )


def support_table(names: Sequence[str], offset_cm: FloatArray, x_azimuth_deg: float, unit: Unit) -> Rows:
    """Headings first. The last column is the size of each support's offset relative to the first one's."""
    ends = offset_cm @ model_axes(x_azimuth_deg).T
    apart = np.linalg.norm(ends - ends[0], axis=1)
    rows: Rows = [("Ends at", *map(unit.label, ("X", "Y", "Z", "Apart")))]
    return rows + [
        (name, *(unit.number(value, 1) for value in (*end, gap)))
        for name, end, gap in zip(names, ends, apart, strict=True)
    ]
