"""The directions of channels that have both a code and stated angles, which may contradict each other."""

from collections.abc import Sequence
from dataclasses import replace

from engine.formats.parsing.raw_channel import Trace
from engine.motion.axis_labels import DOWN, UNKNOWN, UP, Axis, axis_of, horizontal, named_axis
from engine.motion.rotation import angle_between
from engine.support.input_problems import FormatError

_LEVEL_WITHIN_DEG = 5.0
_PARALLEL_WITHIN_DEG = 20.0
_NOMINAL_DEG = {"N": 0.0, "E": 90.0}
_TRIADS = ({"E", "N", "Z"}, {"1", "2", "Z"}, {"2", "3", "Z"})


def role(code: str) -> str:
    """E, N, Z, 1, 2 or 3, as a channel's code names it; empty for any other."""
    if len(code) == 3 and code[0].isalpha() and code[2].upper() in "ENZ123" and not named_axis(code):
        return code[2].upper()
    named = UNKNOWN if code.isdigit() else axis_of(code)
    return "Z" if named == UP else {0.0: "N", 90.0: "E", None: ""}.get(named.azimuth_deg, "")


def oriented(code: str, azimuth_deg: float | None, dip_deg: float | None) -> tuple[Axis, Axis | None]:
    """The axis, and the other one that it could be. Stated azimuths come before the nominal code."""
    name = role(code)
    nominal = _NOMINAL_DEG.get(name) if azimuth_deg is None else azimuth_deg
    level = UNKNOWN if nominal is None else horizontal(nominal)
    if dip_deg is None or abs(dip_deg) <= _LEVEL_WITHIN_DEG:
        # Zero is what many files hold for an angle that nobody entered.
        return (UP, None if dip_deg is None else level) if name == "Z" else (level, None)
    # SAC's angle is from up, so a SEED dip of -90 written there comes out as -180.
    if min(abs(abs(dip_deg) - 90), abs(dip_deg + 180)) > _LEVEL_WITHIN_DEG:
        raise FormatError(f"channel {code} dips {dip_deg:g}°, so it is neither vertical nor horizontal")
    vertical = UP if dip_deg < 0 else DOWN
    if name == "Z":
        return vertical, None
    return (level, vertical) if name in _NOMINAL_DEG else (vertical, level)


def of_one_triad(traces: Sequence[Trace]) -> bool:
    """Whether the codes alone make the channels one sensor's, whatever their angles say."""
    roles = {role(trace.label) if trace.name else "" for trace in traces}
    return len(roles) == len(traces) and any(roles <= triad for triad in _TRIADS)


def settled(traces: Sequence[Trace]) -> list[Trace]:
    """The channels of one record, with axes that a sensor could have and a warning for each in doubt."""
    if not all(trace.name for trace in traces):
        return list(traces)
    return _with_azimuths(_with_dips(traces))


def _with_dips(traces: Sequence[Trace]) -> list[Trace]:
    contradicted = [t for t in traces if t.other_axis and role(t.label) in ("E", "N", "Z")]
    stated = [t.other_axis or t.axis if t in contradicted else t.axis for t in traces]
    if len(traces) == 3 and sum(axis.vertical for axis in stated) == 1 and not _parallel(stated):
        return [
            _turned(trace, axis, "its stated angles were used") if trace in contradicted else trace
            for trace, axis in zip(traces, stated, strict=True)
        ]
    crowded = sum(trace.axis.vertical for trace in traces) > 1
    found = []
    for trace in traces:
        if trace.other_axis is None or not (trace in contradicted or crowded):
            found.append(trace)
        elif role(trace.label) == "Z":
            remark = f"Channel {trace.label} has no dip but 0; it was taken to be positive up."
            found.append(replace(trace, remarks=(*trace.remarks, remark)))
        else:
            level = trace.other_axis if trace.axis.vertical else trace.axis
            found.append(_turned(trace, level, "it was taken to be horizontal"))
    return found


def _with_azimuths(traces: list[Trace]) -> list[Trace]:
    level = [trace for trace in traces if trace.axis.azimuth_deg is not None]
    unset = _parallel([trace.axis for trace in level]) or [(role(t.label), t.axis) for t in level] == [
        ("E", horizontal(0))
    ]
    found = []
    for trace in traces:
        azimuth, nominal = trace.axis.azimuth_deg, _NOMINAL_DEG.get(role(trace.label))
        if azimuth is not None and unset:
            axis = UNKNOWN if nominal is None else horizontal(nominal)
            outcome = "its azimuth is unknown" if nominal is None else f"{nominal:g}° was used"
            trace = _turned(trace, axis, outcome) if axis != trace.axis else trace
        elif azimuth is not None and nominal is not None and 45 < angle_between(azimuth, nominal) < 135:
            trace = _turned(trace, trace.axis, f"the stated {azimuth:g}° was used")
        found.append(trace)
    return found


def _parallel(axes: Sequence[Axis]) -> bool:
    azimuths = [axis.azimuth_deg for axis in axes if axis.azimuth_deg is not None]
    return len(azimuths) == 2 and abs(angle_between(*azimuths) - 90) > 90 - _PARALLEL_WITHIN_DEG


def _turned(trace: Trace, axis: Axis, outcome: str) -> Trace:
    warning = (
        f"The direction stated for channel {trace.label} contradicts its name or the other channels; "
        f"{outcome}. Check the sensor's orientation."
    )
    values = trace.values if axis.down == trace.axis.down else -trace.values
    return replace(trace, axis=axis, values=values, warnings=(*trace.warnings, warning))
