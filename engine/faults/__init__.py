"""Faults, distances from them to sites, and the hanging-wall effect."""

from engine.faults.distances import Distances, Location, Side, locate, site_distances
from engine.faults.files import read_fault
from engine.faults.geometry import Fault, FaultError, Placement, Segment

__all__ = [
    "Distances",
    "Fault",
    "FaultError",
    "Location",
    "Placement",
    "Segment",
    "Side",
    "locate",
    "read_fault",
    "site_distances",
]
