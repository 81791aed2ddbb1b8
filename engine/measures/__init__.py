"""Intensity measures, spectra and quality checks."""
