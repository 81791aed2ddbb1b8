"""Faults, distances from them to sites, and the hanging-wall effect."""

from engine.faults.geometry import Fault, FaultError, Placement, Segment

__all__ = ["Fault", "FaultError", "Placement", "Segment"]
