"""Figures for paper: drawn afresh on white, on any thread, and written as PNG, SVG or PDF."""
