"""Mutates a file of every layout at random. Each must give a record or a clear error, promptly.

Run with the seconds to spend and, to keep the inputs that fail, a folder. Linux and macOS only.
"""

import gzip
import re
import resource
import signal
import sys
import tempfile
import time
import traceback
from pathlib import Path
from random import Random

from engine import ImportOptions
from engine.errors import ReadError
from engine.formats import Listing, load, scan
from engine.formats.parsing.text_parts import abridged
from engine.motion.alignment import align
from tests.benchmarks.timing import print_table
from tests.engine.formats import made_files as made
from tests.engine.formats.calibration.test_responses import ACCELEROMETER, TEXT
from tests.engine.formats.finding.test_archives import FILES, tarred, zipped
from tests.engine.formats.readers.agency.test_agency_headers import AT2, pesmos
from tests.engine.formats.readers.latin_america.test_andean_layouts import LAYOUTS
from tests.engine.formats.readers.waveform.test_waveform_layouts import as_text, miniseed_3
from tests.samples import DATA

SLOW_S = 2.0
MEMORY_BYTES = 3_000_000_000
WORDS = b"0 -1 1e308 1e-320 nan inf 99999999999999999999 -999 . , : / ( ) \0 \xff = # E".split()
RUNS = (b" ", b"\n", b"1", b"1 ", b"1.", b"a", b"(", b",", b"\t", b" \n", b"0\n", b"-")


def seeds(folder):
    """By name, the file to mutate and its companions."""
    xml, counts = made.station_xml(gains=(4e5,)), made.waveforms()
    found = {f"AT2 {name}": (AT2[name], {}) for name in ("prose", "matched", "rspmatch", "pairs")}
    found |= {name: (next(iter(files.values())), {}) for name, files in LAYOUTS.items()}
    found |= {
        "pesmos": (pesmos("E-W", made.EAST), {}),
        "SAC": (made.sac("HNE", made.EAST, cmpaz=90, cmpinc=90, o=1, evla=1, evlo=1), {}),
        "SAC text": (as_text(folder, "SACXY", {"HNE": made.EAST}), {}),
        "SLIST": (as_text(folder, "SLIST"), {"b": xml}),
        "TSPAIR": (as_text(folder, "TSPAIR", {"HNE": made.EAST[:300]}), {}),
        "MiniSEED 2": (counts, {"b": xml}),
        "MiniSEED 3": (miniseed_3(), {"b": xml}),
        "StationXML": (xml, {"b": counts}),
        "station text": (TEXT, {"b": counts}),
        "SAC_PZs": ("* NETWORK: XX\n* STATION: SYN\n* CHANNEL: HNE\n" + ACCELEROMETER, {"b": counts}),
        "zip": (zipped(FILES), {}),
        "tar": (tarred(FILES), {}),
        "tar.gz": (gzip.compress(tarred(FILES)), {}),
    }
    for case in sorted((DATA / "formats").glob("*/*/")):
        if case.parent.name not in ("asdf", "mseed", "plain", "sac"):
            data = min(case.iterdir()).read_bytes()
            found[f"{case.parent.name}/{case.name}"] = (abridged(data), {})
    return {
        name: (data.encode() if isinstance(data, str) else data, rest) for name, (data, rest) in found.items()
    }


def mutated(seed, random):
    data = bytearray(seed)
    for _ in range(random.choice((1, 1, 2, 5))):
        at = random.randrange(min(len(data), random.choice((200, 1500, 5000, len(data)))) or 1)
        number = re.compile(rb"[-\d.]+").search(data, at)
        kind = random.randrange(7)
        if kind == 0:
            del data[at : at + random.choice((1, 10, 100, len(data)))]
        elif kind == 1:
            data[at : at + 1] = random.randbytes(1)
        elif kind == 2:
            data[at : at + 4] = random.choice(
                (b"\xff\xff\xff\x7f", b"\x7f\xff\xff\xff", b"\xff" * 4, bytes(4))
            )
        elif kind == 3:
            data[at:at] = random.choice(RUNS) * random.choice((30, 3000, 100_000))
        elif kind == 4:
            data[at:at] = data[max(at - 100, 0) : at] * random.choice((1, 300))
        elif number:
            data[number.start() : number.end()] = random.choice(WORDS)
    return bytes(data)


def outcome(folder):
    results = set()
    for item in scan([folder], ImportOptions(units="gal")):
        try:
            results.add("read" if isinstance(item, Listing) and align(load(item.source)) else "refused")
        except ReadError as error:
            if "memory" in str(error):
                raise
            results.add("refused")
    return min(results, default="refused")


class SlowError(BaseException):
    pass


def too_slow(*_):
    raise SlowError


def main(seconds="300", kept=None):
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY_BYTES, MEMORY_BYTES))
    signal.signal(signal.SIGPROF, too_slow)
    random, end, faults = Random(time.time_ns()), time.process_time() + float(seconds), set()
    tally = dict.fromkeys(("read", "refused", "failed"), 0)
    with tempfile.TemporaryDirectory() as scratch:
        cases = seeds(Path(scratch))
    while time.process_time() < end:
        name = random.choice(list(cases))
        files = {"a": mutated(cases[name][0], random)} | cases[name][1]
        with tempfile.TemporaryDirectory() as scratch:
            try:
                signal.setitimer(signal.ITIMER_PROF, SLOW_S)
                result = outcome(made.write(Path(scratch), files))
            except (Exception, SlowError) as error:
                result = "failed"
                ours = [
                    each for each in traceback.extract_tb(error.__traceback__) if "engine" in each.filename
                ]
                where = " < ".join(f"{Path(each.filename).name}:{each.lineno}" for each in ours[:-4:-1])
                if where not in faults:
                    faults.add(where)
                    print(f"{len(faults)}. {name}: {error!r:.100} at {where}", flush=True)
                    if kept:
                        made.write(Path(kept, str(len(faults))), files)
            finally:
                signal.setitimer(signal.ITIMER_PROF, 0)
        tally[result] += 1
    print_table(f"Mutations of {len(cases)} files", tuple(tally), [tally.values()])
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
