"""Builds a folder that runs with no Python and no network, on the kind of system that built it."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
_DATA = {
    "docs": "resources/docs",
    "resources/scenarios": "resources/scenarios",
    "resources/icon.svg": "resources",
}
_LEFT_OUT = ("matplotlib", "tkinter", "distributed", "dask", "pytest", "mypy", "IPython", "sqlalchemy", "PIL")
# ObsPy finds its formats through entry points, which PyInstaller cannot follow.
_OBSPY_FORMATS = ("mseed", "sac", "stationxml", "kinemetrics")


def build(target: Path) -> None:
    if target.exists():
        sys.exit(f"flingstep: {target} is already there; remove it or name another folder")
    with tempfile.TemporaryDirectory() as scratch:
        options = [
            *("--name=flingstep", "--log-level=WARN", f"--paths={ROOT}"),
            *(f"--{name}={Path(scratch, name)}" for name in ("distpath", "workpath", "specpath")),
            *(f"--add-data={ROOT / source}{os.pathsep}{place}" for source, place in _DATA.items()),
            *(f"--exclude-module={name}" for name in _LEFT_OUT),
            *(f"--hidden-import=obspy.io.{name}.core" for name in _OBSPY_FORMATS),
            *(
                f"--hidden-import=engine.cli.{path.stem}"
                for path in (ROOT / "engine" / "cli").glob("[!_]*.py")
            ),
            f"--additional-hooks-dir={Path(__file__).parent}",
        ]
        subprocess.run([sys.executable, "-m", "PyInstaller", *options, str(ROOT / "main.py")], check=True)
        # A USB stick's file system has no symbolic links, though macOS needs them.
        shutil.copytree(Path(scratch, "distpath", "flingstep"), target, symlinks=sys.platform == "darwin")
    sys.stdout.write(f"Built {target}. Copy the whole folder, and start flingstep in it.\n")


if __name__ == "__main__":
    build(Path(sys.argv[1]) if sys.argv[1:] else ROOT / "dist" / "flingstep")
