"""The panel of the five processing steps."""
