"""Point sources in a layered half-space."""
