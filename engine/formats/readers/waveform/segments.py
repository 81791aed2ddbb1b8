"""What MiniSEED, SAC and ASDF share: joining segments, and scaling samples that carry no unit."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import groupby

import numpy as np

from engine.formats.calibration.sensitivity import Calibration, oriented
from engine.formats.content import Content
from engine.formats.finding import limits
from engine.formats.parsing.raw_channel import Place, Trace
from engine.motion import units
from engine.motion.earthquake import Earthquake
from engine.support.arrays import FloatArray
from engine.support.input_problems import FormatError, not_acceleration

# A triggered recorder is silent for longer than this between earthquakes.
_NEW_EVENT_AFTER_S = 60.0
_SEISMOMETER_CODE = "H"


@dataclass(frozen=True, kw_only=True, eq=False)
class Waveform:
    seed_id: str
    values: FloatArray
    dt_s: float
    start: datetime | None
    unit: str = ""
    """Set if the file itself says that it is calibrated, and in what."""
    says_acceleration: bool = False
    integers: bool = False
    """Stored as integers, which can only be counts."""
    azimuth_deg: float | None = None
    dip_deg: float | None = None
    place: Place = (None, None)
    earthquake: Earthquake | None = None
    tag: str = ""
    filtered: bool = False
    warnings: tuple[str, ...] = ()


def joined(segments: Iterable[Waveform]) -> Iterator[Waveform]:
    """One waveform per channel and event, with NaN in its gaps."""

    def channel(item: Waveform) -> tuple[str, str, float]:
        return item.tag, item.seed_id, float(f"{item.dt_s:.4g}")

    for _, group in groupby(sorted(segments, key=lambda item: (channel(item), _seconds(item))), key=channel):
        run: list[Waveform] = []
        end_s = 0.0
        for segment in group:
            if run and _seconds(segment) - end_s > _NEW_EVENT_AFTER_S:
                yield _spliced(run)
                run = []
            own_end_s = _seconds(segment) + len(segment.values) * segment.dt_s
            end_s = max(end_s, own_end_s) if run else own_end_s
            run.append(segment)
        yield _spliced(run)


def _seconds(waveform: Waveform) -> float:
    return waveform.start.timestamp() if waveform.start else 0.0


def _spliced(run: list[Waveform]) -> Waveform:
    first = run[0]
    if len(run) == 1:
        return first
    offsets = [round((_seconds(item) - _seconds(first)) / first.dt_s) for item in run]
    length = max(offset + len(item.values) for offset, item in zip(offsets, run, strict=True))
    limits.check_length(length)
    values = np.full(length, np.nan)
    clash = False
    for offset, item in zip(offsets, run, strict=True):
        stretch = values[offset : offset + len(item.values)]
        clash = clash or bool((np.abs(stretch - item.values) > 0).any())
        stretch[:] = item.values
    warning = f"{first.seed_id} has overlapping pieces that disagree; the later ones were used."
    return replace(first, values=values, warnings=first.warnings + (warning,) * clash)


def calibrated(
    waveforms: Iterable[Waveform],
    format_name: str,
    content: Content,
    find: Callable[[Waveform], Calibration | None] | None = None,
) -> list[Trace]:
    """The accelerometer channels. Any other is named in a warning, or is the error if there are only such."""
    traces, refusals = [], {}
    for waveform in waveforms:
        try:
            found = (
                find(waveform)
                if find
                else content.responses.find(content.name, waveform.seed_id, waveform.start)
            )
            traces.append(_trace(waveform, format_name, content, found))
        except FormatError as error:
            refusals[waveform.seed_id] = error
    if refusals and not traces:
        raise next((error for error in refusals.values() if error.needs), next(iter(refusals.values())))
    causes = {str(error) for error in refusals.values()}
    left_out = (
        f"{', '.join(refusals)} in the same file could not be used: {min(causes, default='')}.",
    ) * bool(refusals)
    return [replace(trace, warnings=trace.warnings + left_out) for trace in traces]


def _trace(waveform: Waveform, format_name: str, content: Content, response: Calibration | None) -> Trace:
    network, station, location, code = waveform.seed_id.rsplit(".", 3)
    scale, warnings = _scale(waveform, code, content, response)
    angles = waveform if waveform.dip_deg is not None or response is None else response
    return Trace(
        format=format_name,
        station=f"{network}.{station}".strip("."),
        sensor=f"{location}.{code[:2] if len(code) == 3 else ''} {waveform.tag}".strip(". ").replace(
            ". ", " "
        ),
        label=code or "channel",
        axis=oriented(code, angles.azimuth_deg, angles.dip_deg),
        values=waveform.values,
        scale=scale,
        dt_s=waveform.dt_s,
        start_utc=waveform.start,
        place=response.place if response and waveform.place[0] is None else waveform.place,
        earthquake=waveform.earthquake,
        filtered=waveform.filtered,
        companions=(response.file,) if response and response.file != content.name else (),
        warnings=waveform.warnings + warnings,
    )


def _scale(
    waveform: Waveform, code: str, content: Content, response: Calibration | None
) -> tuple[float, tuple[str, ...]]:
    """cm/s² per stored unit."""
    measured = units.quantity_of(response.unit) if response else None
    if (
        measured is None
        and code[1:2] == _SEISMOMETER_CODE
        and not (waveform.says_acceleration or waveform.unit)
    ):
        measured = "velocity"
    if measured in ("velocity", "displacement"):
        raise not_acceleration(f"the output of a {measured} sensor")
    if waveform.unit:
        return units.acceleration_scale(waveform.unit), ()
    whole = waveform.integers or _steps_are_whole(waveform.values)
    if response and response.sensitivity:
        units.acceleration_scale(response.unit)
        # Counts span at least a few units unless the response is a mere change of unit.
        if whole or abs(response.cm_per_count) >= 0.1:
            return response.cm_per_count, ()
        if not waveform.says_acceleration and np.nanmax(waveform.values) - np.nanmin(waveform.values) > 100:
            return response.cm_per_count, (
                "The samples are not whole counts; check that they were not already scaled.",
            )
    return _answered_scale(waveform, content, whole, has_response=bool(response and response.sensitivity))


def _answered_scale(
    waveform: Waveform, content: Content, whole: bool, has_response: bool
) -> tuple[float, tuple[str, ...]]:
    if content.options.units and not waveform.integers:
        warning = "The samples are whole numbers, as raw counts would be; check the unit."
        return units.to_cm_s2(content.options.units), (warning,) * whole
    if has_response:
        raise FormatError("its samples are already scaled, and it does not say their unit", ("units",))
    unreadable = "".join(f"; {name} is damaged" for name in dict.fromkeys(content.responses.unreadable))
    when = f" on {waveform.start:%Y-%m-%d}" if waveform.start else ""
    channel = f"{waveform.seed_id}{when}"
    lack = f"no StationXML or SAC_PZs file beside it gives the sensitivity of {channel}{unreadable}"
    if waveform.integers:
        raise FormatError(f"it is in counts and {lack}")
    raise FormatError(f"it does not say its unit, and {lack}", ("units",))


def _steps_are_whole(values: FloatArray) -> bool:
    """True of counts, even with their mean removed."""
    steps = np.diff(values[~np.isnan(values)])
    return bool(np.abs(steps - steps.round()).max(initial=0) < 0.05 and np.abs(steps).max(initial=0) > 0.5)
