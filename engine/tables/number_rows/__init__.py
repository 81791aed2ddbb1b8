"""Rows of numbers by the thousand: how they are laid out, and reading them fast."""
