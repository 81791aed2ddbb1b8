"""Stations: their codes, positions, reference offsets and maps."""
