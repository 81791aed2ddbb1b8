"""`flingstep sliding`: how far a rigid block slides, in both polarities."""

import argparse
from functools import partial

from engine.cli.structure_options import add_structure_arguments, numbers_within, run_on_records
from engine.measures.yielding.sliding import DEFAULT_YIELDS_G, YIELD_RANGE_G
from engine.scripting.structure_calls import sliding_block

_HEADINGS = {"yield_g": "yield (g)", "as_recorded_cm": "as recorded (cm)", "reversed_cm": "reversed (cm)"}


def configure(parser: argparse.ArgumentParser) -> None:
    add_structure_arguments(parser)
    parser.add_argument(
        "--yield-g",
        type=numbers_within(*YIELD_RANGE_G),
        default=DEFAULT_YIELDS_G,
        metavar="G,...",
        help="yield accelerations (default: 41 from 0.01 to 1)",
    )


def run(options: argparse.Namespace) -> int:
    return run_on_records(options, partial(sliding_block, yield_g=options.yield_g), _HEADINGS)
