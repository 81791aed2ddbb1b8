"""Runs a bundle in a network namespace with no interfaces: `./run bench offline FOLDER`.

It needs Linux, root, iproute2, Xvfb, openbox and xdotool.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

from tests.benchmarks.timing import print_table
from tests.samples import COMMAND, DATA

RECORDS = (DATA / "records" / "chichi1999" / "TCU052.txt", DATA / "formats" / "mseed" / "CI.CLC")
DISPLAY = ":73"


def output(*command, **options):
    return subprocess.run(command, check=True, capture_output=True, text=True, **options).stdout


def flings(records, key=None):
    summaries = ((each["station"], each[key] if key else each) for each in records)
    return ", ".join(f"{name} {summary['fling']['amplitude_cm']:.1f} cm" for name, summary in summaries)


def commands(folder):
    """Between them they load every library."""
    record, chichi = RECORDS[0], DATA / "chichi"
    return {
        "Every sample format": ("process", DATA / "formats", "--fling=wavelet"),
        "Files as people bring them": ("info", DATA / "inputs"),
        "Inelastic spectra": ("inelastic", record, "--periods=0.5,2", "--ductilities=4"),
        "Supports": ("design", record, "--scale=1.3", "--out", folder / "supports", "--force"),
        "One earthquake": ("event", record.parent, "--fault", chichi / "fault_nga.csv"),
        "Simulation": ("simulate", "fault", "kumamoto-2016"),
    }


def checks(program, folder, inside, started):
    bare = {"PATH": "/nowhere", "HOME": str(folder), "DISPLAY": DISPLAY, "LANG": "C.UTF-8"}
    yield "Interfaces that are up", output(*inside, "ip", "-oneline", "link", "show", "up") or "none"
    flags = ("--json", "--jobs=2", "--out", folder / "out", "--formats=csv,mseed,sac")
    yield (
        "Command line",
        flings(json.loads(output(*inside, program, "process", *RECORDS, *flags, env=bare))["records"]),
    )
    for name, arguments in commands(folder).items():
        bundled, source = (
            subprocess.run([*start, *arguments, "--json"], env=bare, capture_output=True).stdout
            for start in ([*inside, program], COMMAND)
        )
        records = json.loads(bundled).get("records")
        same = "The same as from source" if bundled == source else "NOT THE SAME AS FROM SOURCE"
        yield name, same + (f", on {len(records)} records" if records else "")
    for command in (["Xvfb", DISPLAY, "-screen", "0", "1366x768x24"], ["openbox"]):
        started([*inside, *command], env=os.environ | {"DISPLAY": DISPLAY})
        time.sleep(1)
    window = started([*inside, program, *RECORDS], env=bare)
    study = folder / "study.flingstep"
    for keys in ("sleep 8 key ctrl+s sleep 2", f"type {study.name}", "key Return sleep 2"):
        output(*inside, "xdotool", *keys.split(), env=os.environ | {"DISPLAY": DISPLAY})
    yield "Window, saved by its keys", flings(json.loads(study.read_text("utf-8"))["entries"], "summary")
    loaded = {
        line.split(maxsplit=5)[-1] for line in Path(f"/proc/{window.pid}/maps").read_text().splitlines()
    }
    outside = [name for name in loaded if "python" in name.lower() and not name.startswith(str(folder))]
    yield "Python files loaded from outside the bundle", outside or "none"


def main():
    name, ip = f"flingstep-{os.getpid()}", shutil.which("ip")
    with tempfile.TemporaryDirectory(prefix="USB 地震 ") as scratch, ExitStack() as cleanup:
        folder = Path(scratch)
        program = shutil.copytree(sys.argv[1], folder / "flingstep") / "flingstep"
        output(ip, "netns", "add", name)
        cleanup.callback(output, ip, "netns", "delete", name)

        def started(command, **options):
            process = cleanup.enter_context(subprocess.Popen(command, cwd=folder, **options))
            cleanup.callback(process.terminate)
            return process

        size = sum(path.stat().st_size for path in program.parent.rglob("*")) / 1e6
        print_table(
            f"A bundle of {size:.0f} MB",
            ("", ""),
            checks(program, folder, (ip, "netns", "exec", name), started),
        )


if __name__ == "__main__":
    main()
