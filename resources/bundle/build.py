"""Builds a folder that runs with no Python and no network, on the kind of system that built it."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def build(target: Path) -> None:
    if target.exists():
        sys.exit(f"flingstep: {target} is already there; remove it or name another folder")
    with tempfile.TemporaryDirectory() as scratch:
        places = [f"--{name}={Path(scratch, name)}" for name in ("distpath", "workpath")]
        recipe = Path(__file__).with_name("flingstep.spec")
        subprocess.run([sys.executable, "-m", "PyInstaller", "--log-level=WARN", *places, recipe], check=True)
        # A USB stick's file system has no symbolic links, though macOS needs them.
        shutil.copytree(Path(scratch, "distpath", "flingstep"), target, symlinks=sys.platform == "darwin")
    sys.stdout.write(f"Built {target}. Copy the whole folder, and start flingstep in it.\n")


if __name__ == "__main__":
    build(Path(sys.argv[1]) if sys.argv[1:] else ROOT / "dist" / "flingstep")
