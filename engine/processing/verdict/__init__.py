"""Judges a result: what was found, and whether it can be relied on."""
