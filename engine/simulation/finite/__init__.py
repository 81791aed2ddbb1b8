"""Finite faults, as sums of point sources."""
