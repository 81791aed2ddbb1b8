"""Widgets. They draw results and pass on what the user intends; they hold no numerics."""
