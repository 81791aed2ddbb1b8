"""Faults from files, one module a layout."""
