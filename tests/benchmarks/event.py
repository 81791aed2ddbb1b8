"""Accuracy and speed of the joint solution: python -m tests.benchmarks.event [CASE...]"""

import sys
from dataclasses import replace

import numpy as np

from engine.event.observations import Estimate
from engine.event.plane_search import PlaneGuess, plane_through, refined
from engine.event.solving import solve_event
from tests.benchmarks.event_cases import (
    against,
    beyond,
    fault_of,
    gnss_of,
    is_inside_its_own_range,
    records_of,
    scored,
    truths,
)
from tests.benchmarks.event_made import made_earthquake, with_stated_errors, with_tilt
from tests.benchmarks.timing import best_time, print_table, run_measured
from tests.samples import DATA

HELD_OUT = 1000
"""The model's constants were set on made-up earthquakes whose seeds are below this."""
_RIDGECREST = PlaneGuess(latitude_deg=35.770, longitude_deg=-117.599, depth_km=8, strike_deg=322, dip_deg=85)
_IQUIQUE = PlaneGuess(latitude_deg=-19.61, longitude_deg=-70.77, depth_km=25, strike_deg=350, dip_deg=16)
_CHICHI = PlaneGuess(latitude_deg=23.86, longitude_deg=120.80, depth_km=8, strike_deg=5, dip_deg=30)
_ILLAPEL = PlaneGuess(latitude_deg=-31.573, longitude_deg=-71.674, depth_km=22, strike_deg=5, dip_deg=19)


def iquique():
    solution = solve_event(records_of(DATA, "iquique"), fault_of(DATA, "iquique"))
    yield (
        "Iquique, against GNSS at 6 of 13 stations",
        "Error a tenth below the records' own; ranges cover 85 %; Mw within 0.2 of 8.15",
        f"{_both(solution, truths(DATA / 'records' / 'gnss.csv'))}; {_magnitude(solution)}",
    )


def chichi():
    solution = solve_event(records_of(DATA, "chichi"), fault_of(DATA, "chichi"))
    stations = {each.name: each for each in solution.stations}
    far = [stations[name] for name in truths(DATA / "truth" / "truth.csv", kind="far")]
    alone, joint = (
        max(np.linalg.norm(getattr(each, which).offset_cm) for each in far) for which in ("alone", "joint")
    )
    inside = (
        f"{name} {'inside' if is_inside_its_own_range(stations[name]) else 'OUTSIDE'}"
        for name in ("TCU052", "TCU068")
    )
    yield (
        f"Chi-Chi, {solution.data_words}",
        "Mw within 0.15 of 7.62; far stations under 10 cm; TCU052 and TCU068 inside their own ranges",
        f"{_magnitude(solution)}; largest far offset {joint:.1f} cm (alone {alone:.1f}); {', '.join(inside)}",
    )


def tohoku():
    (record,) = records_of(DATA, "tohoku")
    gnss = beyond(gnss_of(DATA / "events" / "tohoku2011" / "gnss.csv"), record.position_deg, 20)
    solution = solve_event([record, *gnss], fault_of(DATA, "tohoku"))
    east, north, _ = solution.stations[0].joint.offset_cm
    yield (
        "Tohoku MYG004, with GNSS from beyond 20 km",
        "Within 30 cm of (271, -101)",
        f"({east:.0f}, {north:.0f}), {np.hypot(east - 271, north + 101):.0f} cm off; {_magnitude(solution)}",
    )


def chihshang():
    solution = solve_event(records_of(DATA, "chihshang"), fault_of(DATA, "chihshang"))
    yield (
        "Chihshang, with a poor plane",
        "No worse than the records alone; ranges cover 80 %",
        f"{_both(solution, truths(DATA / 'events' / 'chihshang2022' / 'truth.csv'))}; {_magnitude(solution)}",
    )


def gnss():
    kumamoto, ridgecrest = (
        gnss_of(DATA / "events" / name / "gnss.csv") for name in ("kumamoto2016", "ridgecrest2019")
    )
    illapel = gnss_of(DATA / "events" / "illapel2015" / "gnss.txt")
    # The plane's size is chosen once, from all the sites.
    for name, sites, fault in (
        ("Kumamoto", kumamoto, fault_of(DATA, "kumamoto")),
        ("Ridgecrest", ridgecrest, plane_through(_RIDGECREST, ridgecrest)),
        ("Illapel", illapel, plane_through(_ILLAPEL, illapel)),
    ):
        predicted = [_left_out(sites, index, fault) for index in range(len(sites))]
        truth = np.array([site.evidence_cm for site in sites])
        error, cover = scored(predicted, truth)
        yield (
            f"{name} GNSS, each of {len(sites)} sites left out in turn",
            "Error and coverage",
            f"{error:.2f} cm of a mean {np.abs(truth).mean():.2f}; ranges cover {cover:.0%}; "
            f"{sum(not each for each in predicted)} not predicted; {_magnitude(solve_event(sites, fault))}",
        )


def made():
    for how, observe, count in (
        ("tilting sensors", with_tilt, 20),
        ("errors drawn as stated", with_stated_errors, 60),
    ):
        stations, truth, misses, held = [], [], [], []
        for seed in range(HELD_OUT, HELD_OUT + count):
            quake = made_earthquake(seed)
            solution = solve_event(observe(quake, seed), quake.plane)
            stations += solution.stations
            truth += list(quake.truth_cm)
            if solution.magnitude_range:
                misses.append(solution.magnitude - quake.magnitude)
                held.append(solution.magnitude_range[0] <= quake.magnitude <= solution.magnitude_range[1])
        alone, others, joint = (
            scored([getattr(each, name) for each in stations], np.array(truth))
            for name in ("alone", "others", "joint")
        )
        yield (
            f"{count} made-up earthquakes, {len(stations)} stations, {how}",
            "Ranges cover 85 to 95 %",
            f"Joint ranges cover {joint[1]:.1%}, others {others[1]:.0%}, alone {alone[1]:.0%}; "
            f"error {joint[0]:.2f} cm (alone {alone[0]:.2f}); "
            f"Mw off by {np.mean(misses):+.2f} ± {np.std(misses):.2f}, in its range "
            f"{np.mean(held):.0%}, refused for {count - len(misses)}",
        )


def planes():
    chichi_records, far = records_of(DATA, "chichi"), gnss_of(DATA / "events" / "chichi1999" / "gnss_far.csv")
    for name, published, guess, observed in (
        ("Iquique", 8.15, _IQUIQUE, records_of(DATA, "iquique")),
        ("Chi-Chi", 7.62, _CHICHI, chichi_records),
        ("Chi-Chi with 3 far GNSS sites", 7.62, _CHICHI, chichi_records + far),
    ):
        plane = plane_through(guess, observed)
        before, after = (
            _magnitude(solve_event(observed, each)) for each in (plane, refined(plane, observed))
        )
        yield f"{name}, from a hypocentre, strike and dip", f"Mw {published}", f"{before}; refined, {after}"


def speed():
    quake = made_earthquake(HELD_OUT + 1, stations=50)
    records = with_stated_errors(quake, 0)
    yield "50 stations", "About a second", f"{best_time(lambda: solve_event(records, quake.plane)):.2f} s"
    seconds, megabytes = run_measured([sys.executable, "-m", "tests.benchmarks.event", "--large"])
    yield (
        "500 stations and 1,000 patches",
        "Under a minute and 2 GB",
        f"{seconds:.0f} s, {megabytes:.0f} MB, with making them",
    )


def _large():
    quake = made_earthquake(HELD_OUT + 1, stations=500)
    solution = solve_event(with_stated_errors(quake, 0), quake.plane, patches=1000)
    assert len(solution.slip.patches) > 950


def _left_out(sites, index, fault):
    """Solved afresh without it."""
    plain = replace(sites[index], kind="site", alone=Estimate())
    return solve_event([plain, *sites[:index], *sites[index + 1 :]], fault).stations[0].others


def _both(solution, truth):
    (alone, _), (joint, cover) = (against(solution, truth, name) for name in ("alone", "joint"))
    return f"{joint:.2f} cm against {alone:.2f} alone ({joint / alone - 1:+.0%}); ranges cover {cover:.0%}"


def _magnitude(solution):
    return "no magnitude" if solution.magnitude is None else f"Mw {solution.magnitude:.2f}"


CASES = {case.__name__: case for case in (iquique, chichi, tohoku, chihshang, gnss, made, planes, speed)}

if __name__ == "__main__":
    if sys.argv[1:] == ["--large"]:
        _large()
    else:
        rows = (row for name in sys.argv[1:] or CASES for row in CASES[name]())
        print_table("All the records of an earthquake together", ("Case", "Wanted", "Measured"), rows)
