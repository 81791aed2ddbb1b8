"""Design motions from synthetic records, and OpenSees to run their exports in."""

import json
import os
import subprocess
import sys
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import pytest

from engine.design.ground_parts import ground_parts
from engine.processing.pipeline import process
from tests.samples import station_record

_RUN = """
import json, runpy, sys
script = runpy.run_path(sys.argv[1], run_name=sys.argv[2])
ends, peaks = script["shake_oscillators"]()
print("RESULT", json.dumps({"names": [each[0] for each in script["SUPPORTS"]], "ends": ends, "peaks": peaks}))
"""


@cache
def result_of(number):
    return process(station_record(number))


@cache
def parts_of(number):
    return ground_parts(result_of(number))


def write_target(path, heading="Sa (g)", level=1.0):
    """Flat to 0.6 s, and then falling as 1/T."""
    rows = ((0, 0.4), (0.12, 1), (0.6, 1), (10, 0.06))
    path.write_text(f"period (s),{heading}\n" + "".join(f"{t},{level * sa}\n" for t, sa in rows), "utf-8")
    return path


def run_in_opensees(script, *, as_main=False):
    """The supports' names, where they end, and their oscillators' peaks; and all that was printed."""
    if find_spec("openseespy") is None:
        if os.environ.get("CI"):
            pytest.fail("openseespy is not installed")
        pytest.skip("openseespy is not installed")
    environment = dict(os.environ)
    if linux := find_spec("openseespylinux"):
        # The wheel holds the BLAS that its LAPACK needs, but does not look for it there.
        environment["LD_LIBRARY_PATH"] = str(Path(linux.origin).parent / "lib")
    command = [sys.executable, "-c", _RUN, str(script), "__main__" if as_main else "imported"]
    done = subprocess.run(command, env=environment, capture_output=True, text=True, cwd=script.anchor)
    assert done.returncode == 0 and "WARNING" not in done.stderr, done.stderr
    line = next(each for each in done.stdout.splitlines() if each.startswith("RESULT"))
    return json.loads(line.removeprefix("RESULT")) | {"printed": done.stdout}
