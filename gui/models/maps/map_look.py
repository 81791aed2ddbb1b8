"""How the user has set a map."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Look:
    magnification: float = 1.0
    """Of the arrows."""
    vertical: bool = False
    names: bool = True
    hidden: frozenset[str] = frozenset()
    """Labels of the key that are switched off."""
