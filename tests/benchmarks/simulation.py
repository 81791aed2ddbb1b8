"""Layered seismograms beside pyprop8, and Kumamoto's cost and its offset beside the record."""

import sys
import tempfile
import time
from dataclasses import replace
from functools import partial

import numpy as np

from engine import process, read_records
from engine.simulation.finite.static_offsets import static_offsets
from engine.simulation.scenario_files import read_scenario
from tests.benchmarks.timing import print_table, run_measured
from tests.samples import DATA
from tests.simulation_data import RISE_S, largest_miss, medium_named, reference_seismograms, seismograms
from tests.slip_models import ANTOFAGASTA, antofagasta_misfit

# By source depth in km, the cheapest settings found that stay within 2 % of every component's peak.
CORNER_HZ = {0.5: 2.2, 2.0: 1.8, 8.0: 1.9}
PEER_WAVENUMBERS = {0.5: (30.0, 2500), 2.0: (9.0, 800), 8.0: (4.0, 400)}
PEER_STRIDE = 2


def peer_seismograms(medium, depth_km, sites):
    import pyprop8
    from pyprop8.utils import make_moment_tensor, rtf2xyz, stf_cosine

    layers = [
        [
            (each.thickness_m or np.inf) / 1000,
            each.vp_m_s / 1000,
            each.vs_m_s / 1000,
            each.density_kg_m3 / 1000,
        ]
        for each in medium.layers
    ]
    # In km, km/s and t/m³, a moment of 1e17 N m is 100 and displacement comes in m.
    source = pyprop8.PointSource(
        0, 0, depth_km, rtf2xyz(make_moment_tensor(233, 75, -160, 100.0)), np.zeros((3, 1)), 0
    )
    distance, azimuth = np.array(list(sites)).T
    receivers = pyprop8.ListOfReceivers(
        distance * np.sin(np.radians(azimuth)), distance * np.cos(np.radians(azimuth))
    )
    time_s = next(iter(sites.values()))[0]
    return pyprop8.compute_seismograms(
        pyprop8.LayeredStructureModel(layers),
        source,
        receivers,
        len(time_s),
        time_s[1],
        source_time_function=lambda omega: stf_cosine(omega, RISE_S / 2) * np.exp(-0.5j * omega * RISE_S),
        show_progress=False,
        stencil_kwargs=dict(zip(("kmin", "kmax", "nk"), (0, *PEER_WAVENUMBERS[depth_km]), strict=True)),
    )[1]


def timed(work, wanted):
    start = time.perf_counter()
    miss = largest_miss(work(), wanted)
    return time.perf_counter() - start, f"{100 * miss:.1f} %"


def seismogram_rows():
    medium = medium_named(DATA, "table2")
    for depth_km, sites in reference_seismograms(DATA).items():
        thinned = {site: rows[:, ::PEER_STRIDE] for site, rows in sites.items()}
        ours, our_miss = timed(partial(seismograms, medium, depth_km, sites, CORNER_HZ[depth_km]), sites)
        peer, peer_miss = timed(partial(peer_seismograms, medium, depth_km, thinned), thinned)
        yield f"{depth_km:g}", f"{ours:.2f}", our_miss, f"{peer:.1f}", peer_miss, f"{peer / ours:.1f}"


def kumamoto_costs():
    with tempfile.TemporaryDirectory() as folder:
        for name, flags in (("Static offsets", []), ("Motions at periods over 1 s", ["--out", folder])):
            seconds, megabytes = run_measured(
                [sys.executable, "main.py", "simulate", "fault", "kumamoto-2016", *flags]
            )
            yield name, f"{seconds:.1f}", f"{megabytes:.0f}"


def kumamoto_offsets():
    """The asperities' places are assumed, so other layouts show how much they matter."""
    records, _ = read_records([DATA / "records" / "kumamoto2016"])
    recorded = {record.sensor: process(record).offset_cm for record in records}
    scenario = read_scenario("kumamoto-2016")
    futagawa, *others = scenario.segments
    central = replace(futagawa.asperities[0], along_km=9.0, length_km=14.0)
    layouts = {
        "Simulated, as built in": futagawa,
        "Simulated, one central asperity": replace(futagawa, asperities=(central,)),
        "Simulated, uniform slip": replace(futagawa, asperities=(), slip_m=futagawa.asperities[0].slip_m / 2),
    }
    for sensor, offset in recorded.items():
        yield f"Recorded, {sensor}", *offset.round().astype(int), *["-"] * len(recorded)
    for name, segment in layouts.items():
        offset = static_offsets(replace(scenario, segments=(segment, *others)))[0]
        misses = (
            f"{100 * np.linalg.norm(offset - each) / np.linalg.norm(each):.0f} %"
            for each in recorded.values()
        )
        yield name, *offset.round().astype(int), *misses


def main():
    misfits = ((name, f"{100 * antofagasta_misfit(DATA, name):.1f} %") for name in ANTOFAGASTA)
    print_table("Antofagasta, against the USGS's displacements", ("", "rms"), misfits)
    headings = ("Source depth (km)", "Flingstep (s)", "Error", "pyprop8 (s)", "Error", "Times as fast")
    print_table("Two sites over six layers", headings, seismogram_rows())
    print_table("kumamoto-2016", ("", "Time (s)", "Peak memory (MB)"), kumamoto_costs())
    print_table(
        "KMMH16 (cm)",
        ("", "East", "North", "Up", "Off the borehole's", "Off the surface's"),
        kumamoto_offsets(),
    )


if __name__ == "__main__":
    main()
