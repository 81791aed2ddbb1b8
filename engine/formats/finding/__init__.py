"""Finds files and their bytes in folders and archives, within limits on size."""
