"""What `run.cmd` does once it has an environment: installs what is needed, and starts the work."""

import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def install(extra: str) -> None:
    """Again only when pyproject.toml has changed, so that later starts need no network."""
    wanted = (ROOT / "pyproject.toml").read_bytes()
    stamps = [Path(sys.prefix, f"installed-{name}") for name in (extra or "base", "base")]
    if stamps[0].is_file() and stamps[0].read_bytes() == wanted:
        return
    sys.stderr.write("flingstep: installing Python packages into .venv\n")
    project = f"{ROOT}[{extra}]" if extra else str(ROOT)
    flags = ("--quiet", "--disable-pip-version-check", "--only-binary=:all:", "--editable", project)
    if subprocess.call([sys.executable, "-m", "pip", "install", *flags], stdout=sys.stderr):
        sys.exit("flingstep: the packages could not be installed. Without a network, see docs/install.md.")
    for stamp in stamps:
        stamp.write_bytes(wanted)


def main(arguments: list[str]) -> int:
    task, rest = arguments[0] if arguments else "", arguments[1:]
    install(task if task in ("test", "bundle") else "")
    if task == "test":
        workers = ("--numprocesses", "auto", "--maxprocesses", "4", "--dist", "worksteal")
        return subprocess.call([sys.executable, "-m", "pytest", *workers, *rest], cwd=ROOT)
    if task == "bundle":
        return subprocess.call([sys.executable, str(ROOT / "resources" / "bundle" / "build.py"), *rest])
    if not arguments:
        # So that a double click leaves no console behind the window.
        subprocess.Popen([Path(sys.executable).with_name("pythonw.exe"), ROOT / "main.py"])
        return 0
    return subprocess.call([sys.executable, str(ROOT / "main.py"), *arguments])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
