"""The flags of `flingstep design`, and what they add up to."""

import argparse
from dataclasses import dataclass
from pathlib import Path
from typing import get_args

from engine.design.design_limits import LARGEST_SCALE, DesignError, check_within
from engine.design.design_motion import Fling
from engine.design.fling_pulse import FlingPulse
from engine.design.suite_scaling import SuiteRule
from engine.design.support_motions import Support
from engine.export.structural.design_files import FORMATS, ONE_SUPPORT
from engine.motion.units import CM_S2_PER_UNIT
from engine.study.workspaces.design_inputs import LengthUnit, Program

_PULSE_FLAGS = ("fling_cm", "fling_azimuth", "fling_start", "fling_duration")
_SUITE_FLAGS = ("period_range", "share", "damping", "one_factor", "target_units")


@dataclass(frozen=True)
class Asked:
    fling: Fling | None
    """None leaves each record its own, or the one that its study sets."""
    rule: SuiteRule | None
    formats: tuple[str, ...]
    supports: tuple[Support, ...]


def add_design_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--scale", type=float, metavar="S", help="of the shaking alone (default: 1)")
    fling = parser.add_argument_group("a fling in place of the record's own; give the first four together")
    fling.add_argument("--fling-cm", type=float, metavar="D", help="its horizontal size")
    fling.add_argument("--fling-azimuth", type=float, metavar="A", help="degrees clockwise from north")
    fling.add_argument("--fling-start", type=float, metavar="T1", help="seconds after the first sample")
    fling.add_argument("--fling-duration", type=float, metavar="TF", help="seconds")
    fling.add_argument("--fling-up-cm", type=float, metavar="U", help="its vertical part (default: 0)")
    fling.add_argument("--no-fling", action="store_true", default=None, help="the shaking alone")

    suite = parser.add_argument_group("scale the records as a suite")
    suite.add_argument("--target", metavar="TABLE", help="a spectrum, headed like: period (s), Sa (g)")
    suite.add_argument("--target-units", choices=CM_S2_PER_UNIT, metavar="UNIT", help="if it gives none")
    suite.add_argument("--period-range", type=_pair, metavar="LOW,HIGH", help="seconds")
    suite.add_argument("--share", type=float, help="of the target that the mean must reach (default: 1)")
    suite.add_argument("--damping", type=float, metavar="FRACTION", help="the target's (default: 0.05)")
    suite.add_argument("--one-factor", action="store_true", default=None, help="the same scale for all")

    export = parser.add_argument_group("export")
    export.add_argument("--out", type=Path, metavar="DIR", help="write a folder for each record")
    export.add_argument("--formats", metavar="A,B", help=f"{', '.join(FORMATS)} (default: csv)")
    export.add_argument("--strike", type=float, metavar="DEGREES", help="turn to fault-normal and -parallel")
    export.add_argument("--fault", metavar="FAULT", help="the same, by the strike nearest to each station")
    export.add_argument(
        "--support",
        type=_support,
        action="append",
        metavar="NAME=SHARE[,UP[,DELAY]]",
        help="once for each: its share of the fling (-1 reverses it), of the vertical one, and a delay in s",
    )
    export.add_argument(
        "--simulation", action="store_true", help="PATH is a scenario; its sites are supports"
    )
    export.add_argument("--x-azimuth", type=float, metavar="A", help="of the model's X (default: east)")
    export.add_argument("--length-unit", choices=get_args(LengthUnit), default="m", help="the model's")
    export.add_argument("--force", action="store_true", help="overwrite files that differ")


def asked_for(options: argparse.Namespace) -> Asked:
    """Ends the command if the flags are wrong."""
    try:
        check_within("--scale", options.scale or 0, 0, LARGEST_SCALE)
        for flag, value in (("--strike", options.strike), ("--x-azimuth", options.x_azimuth)):
            check_within(flag, value or 0, -360, 360)
        if options.simulation:
            others = ("scale", "no_fling", "target", "support", "strike", "fault", *_PULSE_FLAGS)
            _refuse(options, others, "does not go with --simulation")
        return Asked(
            _fling(options), _rule(options), _formats(options), tuple(options.support or ONE_SUPPORT)
        )
    except DesignError as error:
        options.usage_error(str(error))
        raise


def _fling(options: argparse.Namespace) -> Fling | None:
    values = [getattr(options, name) for name in _PULSE_FLAGS]
    if options.no_fling:
        _refuse(options, (*_PULSE_FLAGS, "fling_up_cm"), "does not go with --no-fling")
        return "none"
    if values == [None] * 4 and options.fling_up_cm is None:
        return None
    if values == [0, None, None, None] and not options.fling_up_cm:
        return "none"
    if None in values:
        raise DesignError("give --fling-cm, --fling-azimuth, --fling-start and --fling-duration together")
    size, azimuth, start, duration = values
    return FlingPulse(
        size_cm=size,
        azimuth_deg=azimuth,
        start_s=start,
        duration_s=duration,
        up_cm=options.fling_up_cm or 0.0,
    )


def _rule(options: argparse.Namespace) -> SuiteRule | None:
    if options.target is None:
        _refuse(options, _SUITE_FLAGS, "needs --target")
        return None
    _refuse(options, ("scale", "x_azimuth"), "does not go with --target")
    if options.period_range is None:
        raise DesignError("--target needs --period-range LOW,HIGH")
    given = {name: value for name in _SUITE_FLAGS[1:4] if (value := getattr(options, name)) is not None}
    return SuiteRule(periods_s=options.period_range, **given)


def _formats(options: argparse.Namespace) -> tuple[str, ...]:
    if options.out is None:
        _refuse(options, ("formats", "support", "x_azimuth"), "needs --out DIR")
    allowed = get_args(Program) if options.simulation else FORMATS
    usual = "opensees" if options.simulation or options.support else "csv"
    formats = tuple(dict.fromkeys(word.strip().lower() for word in (options.formats or usual).split(",")))
    if not set(formats) <= set(allowed):
        raise DesignError(f"choose each of --formats from {', '.join(allowed)}")
    if not set(formats) & set(get_args(Program)):
        _refuse(options, ("support", "x_azimuth"), f"needs one of --formats {', '.join(get_args(Program))}")
    return formats


def _refuse(options: argparse.Namespace, names: tuple[str, ...], why: str) -> None:
    for name in names:
        if getattr(options, name) is not None:
            raise DesignError(f"--{name.replace('_', '-')} {why}")


def _pair(text: str) -> tuple[float, float]:
    try:
        low, high = map(float, text.split(","))
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not two periods, such as 0.2,4") from None
    return low, high


def _support(text: str) -> Support:
    name, _, numbers = text.rpartition("=")
    try:
        return Support(name, *map(float, numbers.split(",")))
    except DesignError as error:
        raise argparse.ArgumentTypeError(f"{text!r}: {error}") from None
    except (ValueError, TypeError):
        raise argparse.ArgumentTypeError(
            f"{text!r} is not like 'Pier 2=-1' or 'Pier 2=-0.2,0,0.05'"
        ) from None
