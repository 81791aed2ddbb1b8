"""The study as a file: saving, recovery and export."""
