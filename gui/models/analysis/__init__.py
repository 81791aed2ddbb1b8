"""State behind the analysis tabs."""
