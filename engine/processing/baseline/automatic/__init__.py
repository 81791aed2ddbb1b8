"""The automatic offset and its range."""
