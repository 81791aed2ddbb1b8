"""Models that separate the fling from the shaking."""
