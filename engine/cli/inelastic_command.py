"""`flingstep inelastic`: spectra of bilinear oscillators, at constant strength or constant ductility."""

import argparse
from functools import partial

from engine.cli.structure_options import add_structure_arguments, numbers_within, run_on_records
from engine.errors import RecipeError
from engine.measures.spectra import DEFAULT_DAMPING
from engine.measures.yielding.inelastic import DEFAULT_PERIODS_S, MOST_RATIO, PERIOD_RANGE_S, check_spring
from engine.scripting.structure_calls import inelastic_spectra

_HEADINGS = {
    "period_s": "period (s)",
    "strength_ratio": "strength ratio",
    "ductility": "ductility",
    "yield_disp_cm": "yield (cm)",
    "peak_cm": "peak (cm)",
    "residual_cm": "residual (cm)",
}


def configure(parser: argparse.ArgumentParser) -> None:
    add_structure_arguments(parser)
    parser.add_argument(
        "--periods",
        type=numbers_within(*PERIOD_RANGE_S),
        default=DEFAULT_PERIODS_S,
        metavar="SECONDS,...",
        help="default: 100 from 0.05 to 10",
    )
    level = parser.add_mutually_exclusive_group(required=True)
    level.add_argument(
        "--strength-ratios",
        type=numbers_within(1 / MOST_RATIO, MOST_RATIO),
        metavar="R,...",
        help="the elastic peak over the yield displacement",
    )
    level.add_argument(
        "--ductilities",
        type=numbers_within(1, MOST_RATIO),
        metavar="MU,...",
        help="the peak over the yield displacement",
    )
    parser.add_argument(
        "--hardening",
        type=float,
        default=0.0,
        metavar="FRACTION",
        help="of the stiffness, after yield (default: 0)",
    )
    parser.add_argument(
        "--damping",
        type=float,
        default=DEFAULT_DAMPING,
        metavar="FRACTION",
        help="of critical (default: %(default)s)",
    )


def run(options: argparse.Namespace) -> int:
    try:
        check_spring(options.hardening, options.damping)
    except RecipeError as error:
        options.usage_error(str(error))
    choices = {
        name: getattr(options, name) for name in ("strength_ratios", "ductilities", "hardening", "damping")
    }
    return run_on_records(options, partial(inelastic_spectra, period_s=options.periods, **choices), _HEADINGS)
