"""Files that ship with the program."""

from pathlib import Path

FOLDER = Path(__file__).parent


def manual_folder() -> Path:
    """A wheel or a bundle carries its own copy of the checkout's docs."""
    packed = FOLDER / "docs"
    return packed if packed.is_dir() else FOLDER.parent / "docs"
