"""Plots: their curves, handles, legends and menus."""
