"""Whether the verdict notices altered copies of raw records, and the memory that processing takes."""

import tracemalloc

import numpy as np
from scipy import signal

from engine import Recipe, Record, demo_record, process, summarize
from engine.motion.alignment import align
from engine.motion.record import three_components
from tests.benchmarks.timing import print_table
from tests.known_offsets import raw_records
from tests.samples import DATA

LONG = 1_800_000


def tapered(share):
    def alter(samples, dt_s):
        return (samples - samples.mean(axis=1, keepdims=True)) * signal.windows.tukey(
            samples.shape[1], 2 * share
        )

    return alter


def filtered(corner_hz, run):
    def alter(samples, dt_s):
        return run(signal.butter(4, corner_hz, "highpass", fs=1 / dt_s, output="sos"), samples)

    return alter


def cut_at_energy(share):
    def alter(samples, dt_s):
        energy = np.cumsum((samples**2).sum(axis=0))
        return samples[:, np.searchsorted(energy, share * energy[-1]) :]

    return alter


ALTERATIONS = {
    "None": lambda samples, dt_s: samples,
    **{f"Cosine taper, {100 * share:g} %": tapered(share) for share in (0.025, 0.1)},
    **{f"Causal high-pass, {hz} Hz": filtered(hz, signal.sosfilt) for hz in (0.008, 0.015, 0.03, 0.07)},
    **{
        f"Zero-phase high-pass, {hz} Hz": filtered(hz, signal.sosfiltfilt)
        for hz in (0.008, 0.015, 0.03, 0.07)
    },
    "Start cut at 5 % of the energy": cut_at_energy(0.05),
}


def altered_rows(records):
    originals = [process(record, Recipe(fling="none")) for record in records]
    for name, alter in ALTERATIONS.items():
        named = harmed = missed = 0
        for original in originals:
            samples = alter(original.motion.acceleration, original.dt_s)
            copy = process(Record("copy", three_components(samples, original.dt_s)), Recipe(fling="none"))
            halves = np.sqrt(np.maximum(*(np.diag(each.estimate.spread_cm2) for each in (original, copy))))
            moved = (np.abs(copy.offset_cm - original.offset_cm) > halves + 1).any()
            named += any(
                word in " ".join(copy.quality.reasons) for word in ("filtered", "tapered", "starts during")
            )
            harmed += moved
            missed += moved and copy.quality.status == "good"
        yield name, named, harmed, missed


def memory_rows():
    demo = align(demo_record()).acceleration
    for model in ("tanh", "wavelet"):
        summarize(process(demo_record(), Recipe(fling=model)))
        tracemalloc.start()
        samples = np.random.default_rng(0).normal(0, 0.02, (3, LONG))
        samples[:, : demo.shape[1]] += demo
        samples[:, demo.shape[1] :] += demo[:, -200:].mean(axis=1, keepdims=True)
        record = Record("long", three_components(samples, 0.01))
        del samples
        result = process(record, Recipe(fling=model))
        summarize(result)
        kept, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        yield model, f"{peak / LONG:.0f}", f"{kept / LONG:.0f}"


def main():
    records = raw_records(DATA)
    headings = ("Alteration", "Named in a reason", "Offset moved", "Moved, yet good")
    print_table(f"Altered copies of {len(records)} raw records", headings, altered_rows(records))
    headings = ("Fling model", "Peak", "Kept")
    print_table(
        f"Bytes a three-channel sample, record included, at {LONG:,} samples", headings, memory_rows()
    )


if __name__ == "__main__":
    main()
