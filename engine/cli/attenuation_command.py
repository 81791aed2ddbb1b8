"""`flingstep attenuation`: ln A = a + b ln(D + c) under Drup and Drms, and each side's mean residual."""

import argparse

from engine.cli.distances_command import add_survey_arguments, read_survey
from engine.cli.printing import finish, number, print_table
from engine.errors import ReadError
from engine.faults import Side
from engine.scripting.fault_calls import fits_document
from engine.site_effects.attenuation import FitError, GroupMean
from engine.site_effects.hanging_wall import Attenuation, fit_attenuation
from engine.site_effects.sites import Measure
from engine.site_effects.survey_tables import write_tables


def configure(parser: argparse.ArgumentParser) -> None:
    add_survey_arguments(parser)
    parser.add_argument(
        "--measure", type=str.lower, choices=list(map(str, Measure)), default="pga", help="(default: pga)"
    )
    parser.add_argument(
        "--max-distance", type=float, metavar="KM", help="leave out sites with a greater Rrup"
    )
    parser.add_argument(
        "--computed-sides", action="store_true", help="compute each site's side even if the table gives one"
    )


def run(options: argparse.Namespace) -> int:
    if options.max_distance is not None and not options.max_distance > 0:
        options.usage_error("--max-distance must be above zero")
    placed = read_survey(options, given_sides=not options.computed_sides)
    measure = Measure(options.measure)
    try:
        attenuation = fit_attenuation(placed, measure, options.max_distance)
    except FitError as error:
        # Rows that could not be read are the likely reason.
        first = "".join(f"; {problem.cause}" for problem in placed.sites.errors[:1])
        raise ReadError(options.sites, f"{error}{first}") from None
    if options.out:
        write_tables(options.out, placed, [attenuation], force=options.force)
    unit = placed.sites.unit(measure)
    if not options.json:
        _print(attenuation, unit)
    return finish(
        options,
        fits_document(placed, attenuation),
        [*placed.warnings, *attenuation.warnings],
        placed.sites.errors,
    )


def _print(attenuation: Attenuation, unit: str) -> None:
    name = attenuation.measure.name
    print(f"ln {name} = a + b ln(D + c), with {name} in {unit.replace('²', '2')} and D in km")
    curves = {metric.label: fit.curve for metric, fit in attenuation.fits.items()}
    print_table(
        ("D", "a", "b", "c (km)", "sigma", "sites"),
        (
            [label, *(f"{value:.3f}" for value in (curve.a, curve.b, curve.c_km, curve.sigma)), str(curve.n)]
            for label, curve in curves.items()
        ),
    )
    print("\nMean residual ln(observed/predicted) +- standard error (sites)")
    print_table(
        ("D", *Side),
        (
            [metric.label, *(_mean(fit.groups[side]) for side in Side)]
            for metric, fit in attenuation.fits.items()
        ),
    )


def _mean(group: GroupMean) -> str:
    error = "" if group.standard_error is None else f" +- {group.standard_error:.2f}"
    return f"{number(group.mean, '+.2f')}{error} ({group.n})"
