"""Every choice made in processing a record. None means "automatic"."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, Literal, get_args

from engine.errors import RecipeError
from engine.motion.aligned import Span

BaselineMethod = Literal[
    "auto",
    "iwan",
    "boore",
    "quadratic",
    "flatness",
    "step-fit",
    "after-fling",
    "manual",
    "known-offset",
    "bandpass",
    "none",
]
DirectionRule = Literal["offset", "peak-acceleration", "fault-normal", "fault-parallel"]
FlingModel = Literal["tanh", "wavelet", "none"]


@dataclass(frozen=True, kw_only=True)
class BaselineChoice:
    method: BaselineMethod = "auto"
    horizontal_times_s: Span | None = None
    """t1 and t2 of a two-time correction of both horizontals; replaces the method for them."""
    vertical_times_s: Span | None = None
    known_offset_cm: tuple[float | None, float | None, float | None] = (None, None, None)
    """East, north and up, for "known-offset"; a component left open is corrected by "auto"."""
    band_hz: Span | None = None
    """Corners for "bandpass"."""
    known_range_cm: tuple[float | None, float | None, float | None] = (None, None, None)
    """Half-widths of the known offset's 90 % range; a component left open is taken as exact."""
    known_source: str = ""
    """Where the known offset came from, in words; empty if it was typed."""

    def __post_init__(self) -> None:
        _check_finite(self)
        if any(half is not None and half < 0 for half in self.known_range_cm):
            raise RecipeError("The range of a known offset cannot be negative.")
        _check_member("baseline method", self.method, get_args(BaselineMethod))
        _check_order("horizontal baseline times", self.horizontal_times_s, may_meet=True)
        _check_order("vertical baseline times", self.vertical_times_s, may_meet=True)
        _check_order("filter corners", self.band_hz)
        _check_positive("low filter corner", None if self.band_hz is None else self.band_hz[0])


@dataclass(frozen=True, kw_only=True)
class StepChoice:
    """The tanh step of one direction. A value given here is locked, and the rest are fitted."""

    present: bool | None = None
    """True forces a fit and False forbids one; open, there is one where a fling is found."""
    amplitude_cm: float | None = None
    center_s: float | None = None
    width_s: float | None = None
    window_s: Span | None = None

    def __post_init__(self) -> None:
        _check_finite(self)
        _check_positive("fling width", self.width_s)
        _check_order("fit window", self.window_s)

    @property
    def locked(self) -> bool:
        return any(value is not None for value in (self.amplitude_cm, self.center_s, self.width_s))


@dataclass(frozen=True, kw_only=True)
class WaveletChoice:
    wavelet: str | None = None
    level: int | None = None
    threshold_cm_s2: float | None = None
    horizontal_zero_s: float | None = None
    """When the horizontal low band is set to zero."""
    vertical_zero_s: float | None = None

    def __post_init__(self) -> None:
        _check_finite(self)
        _check_positive("wavelet level", self.level)
        if self.threshold_cm_s2 is not None and self.threshold_cm_s2 < 0:
            raise RecipeError("The wavelet threshold cannot be negative.")


@dataclass(frozen=True, kw_only=True)
class Recipe:
    trim_s: Span | None = None
    pre_event_s: Span | None = None
    direction: DirectionRule = "offset"
    azimuth_deg: float | None = None
    """A typed fling direction; replaces the rule."""
    strike_deg: float | None = None
    baseline: BaselineChoice = field(default_factory=BaselineChoice)
    fling: FlingModel = "tanh"
    horizontal_step: StepChoice = field(default_factory=StepChoice)
    vertical_step: StepChoice = field(default_factory=StepChoice)
    wavelet: WaveletChoice = field(default_factory=WaveletChoice)
    output_azimuth_deg: float | None = None
    """The direction the dynamic motion is rotated to; open, that of its peak velocity."""
    negligible_cm: float = 3.0
    """An offset up to this size, horizontal or vertical, is too small to matter."""

    def __post_init__(self) -> None:
        _check_finite(self)
        _check_positive("negligible offset", self.negligible_cm)
        _check_member("fling direction rule", self.direction, get_args(DirectionRule))
        _check_member("fling model", self.fling, get_args(FlingModel))
        _check_order("trim window", self.trim_s)
        _check_order("pre-event window", self.pre_event_s)
        if self.direction.startswith("fault") and self.strike_deg is None and self.azimuth_deg is None:
            raise RecipeError(f"The {self.direction} direction needs the fault's strike.")


def revised(value: Any, changes: Mapping[str, Any]) -> Any:
    """A frozen dataclass with fields replaced; `a.b` names a field of a field."""
    values: dict[str, Any] = {}
    nested: dict[str, dict[str, Any]] = {}
    for path, new in changes.items():
        name, _, rest = path.partition(".")
        if rest:
            nested.setdefault(name, {})[rest] = new
        else:
            values[name] = new
    values.update({name: revised(getattr(value, name), inner) for name, inner in nested.items()})
    return replace(value, **values)


def general_part(recipe: Recipe) -> Recipe:
    """The choices that mean the same for another record: no times, amplitudes or offsets."""
    method = recipe.baseline.method
    return replace(
        recipe,
        trim_s=None,
        pre_event_s=None,
        baseline=BaselineChoice(
            method="auto" if method in ("manual", "known-offset") else method, band_hz=recipe.baseline.band_hz
        ),
        horizontal_step=StepChoice(present=recipe.horizontal_step.present),
        vertical_step=StepChoice(present=recipe.vertical_step.present),
        wavelet=WaveletChoice(wavelet=recipe.wavelet.wavelet, level=recipe.wavelet.level),
    )


def without_known_offset(recipe: Recipe) -> Recipe:
    """The recipe that gives the record's own offset."""
    old = recipe.baseline
    own = BaselineChoice(
        method="auto" if old.method == "known-offset" else old.method,
        horizontal_times_s=old.horizontal_times_s,
        vertical_times_s=old.vertical_times_s,
        band_hz=old.band_hz,
    )
    return replace(recipe, baseline=own)


def _check_finite(choice: BaselineChoice | StepChoice | WaveletChoice | Recipe) -> None:
    for item in fields(choice):
        value = getattr(choice, item.name)
        numbers = value if isinstance(value, tuple) else (value,)
        if any(isinstance(number, float) and not math.isfinite(number) for number in numbers):
            raise RecipeError(f"{item.name} must be a finite number, not {value}.")


def _check_member(name: str, value: str, allowed: tuple[str, ...]) -> None:
    if value not in allowed:
        raise RecipeError(f"Unknown {name} {value!r}; choose from {', '.join(allowed)}.")


def _check_order(name: str, span: Span | None, *, may_meet: bool = False) -> None:
    if span is not None and not (span[0] < span[1] or (may_meet and span[0] == span[1])):
        raise RecipeError(f"The {name} must run from low to high, not from {span[0]:g} to {span[1]:g}.")


def _check_positive(name: str, value: float | None) -> None:
    if value is not None and value <= 0:
        raise RecipeError(f"The {name} must be above zero, not {value:g}.")


REPORT_2003 = Recipe(
    direction="peak-acceleration",
    baseline=BaselineChoice(method="after-fling"),
    vertical_step=StepChoice(present=False),
)
"""Rodriguez-Marek (2003) to the letter: horizontals only, rotated to peak acceleration."""
