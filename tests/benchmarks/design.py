"""Design motions on real records: their offsets, their exports in OpenSees, suggestions, and a suite."""

import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import engine
from engine.design.support_motions import BOTH_SIDES, supports_of
from engine.faults import locate, read_fault
from engine.processing.baseline.tail import settled_offset
from engine.site_effects.sites import read_sites
from tests.design_samples import run_in_opensees, write_target
from tests.samples import DATA

_FOLDERS = ("records", "events/chihshang2022", "formats/peer_at2")
_PULSE = engine.FlingPulse(size_cm=100, azimuth_deg=30, start_s=3, duration_s=4)


def offsets(results):
    ends, levels = [], []
    for result in results:
        motion = engine.design_motion(result, 2.0)
        ends.append(np.abs(motion.total.displacement[:, -1] - motion.offset_cm).max())
        shaking = motion.shaking.displacement[:, : result.motion.npts] / 2
        levels.append(np.abs(settled_offset(shaking, result.motion, result.windows)).max())
    print(f"{len(results)} records end within {max(ends):.0e} cm of their offsets")
    print(f"Before it is brought to rest, their shaking settles within {max(levels):.2f} cm of zero")


def opensees(motions, folder):
    for motion in motions:
        engine.export_supports(motion, folder, force=True)
        found, ours = run_in_opensees(folder / "opensees/supports.py"), supports_of(motion, BOTH_SIDES)
        spectra = [engine.response_spectra(rows, motion.dt_s, [2.0]) for rows in ours.acceleration_cm_s2]
        peak_cm = np.array([np.concatenate([each.east, each.north, each.up]) for each in spectra]) / np.pi**2
        error = np.abs(100 * np.array(found["peaks"])[peak_cm > 0] / peak_cm[peak_cm > 0] - 1).max()
        gap_cm = np.abs(100 * np.array(found["ends"]) - ours.offset_cm).max()
        print(f"{ours.title} in OpenSees: ends within {gap_cm:.0e} cm, peaks within {100 * error:.2f} %")


def suggestions(results):
    fault = read_fault(DATA / "chichi/fault_nga.csv")
    places = {each.station: each.position for each in read_sites(DATA / "chichi/stations.csv").sites}
    for result in results:
        rx_km = locate(fault, *places[result.record.station]).rx_km
        found = (
            engine.suggest_fling(7.6, rx_km, "reverse", dip_deg=30, depth_km=20, maximum=maximum)
            for maximum in (False, True)
        )
        words = (
            "{:.0f} ({:.0f} to {:.0f})".format(each["size_cm"], *each["size_range_cm"]) for each in found
        )
        recovered = (
            f"{result.record.station} at {rx_km:.1f} km moved {np.hypot(*result.offset_cm[:2]):.0f} cm"
        )
        print(recovered, "average slip gives {}; maximum {}".format(*words), sep="; ")


def suite(results, folder):
    motions, started = [engine.design_motion(each) for each in results], time.process_time()
    scaled = engine.scale_suite(motions, write_target(folder / "target.csv", level=1.4), (0.2, 4.0))
    took_s, period_s = time.process_time() - started, np.geomspace(0.2, 4.0, 700)
    spectra = [
        engine.response_spectra(each.total.acceleration[:2], each.dt_s, period_s) for each in scaled.motions
    ]
    least = (np.mean([each.rotd100 for each in spectra], axis=0) / scaled.target.at(period_s)).min()
    print(f"A suite of {len(motions)}: {took_s:.1f} s of CPU; at 700 periods its least ratio is {least:.4f}")


def main():
    results = [engine.process(each) for each in engine.read_records([DATA / name for name in _FOLDERS])[0]]
    named = {each.record.station.split()[0]: each for each in results}
    offsets(results)
    suggestions([named[name] for name in ("TCU053", "TCU049", "TCU068", "TCU052")])
    with TemporaryDirectory() as folder:
        chosen = (("TCU068", "own"), ("CLC", "own"), ("Gilroy", _PULSE))
        opensees([engine.design_motion(named[name], 1.5, fling) for name, fling in chosen], Path(folder))
        suite([each for each in results if each.motion.frame.has_azimuths][:11], Path(folder))


if __name__ == "__main__":
    main()
