"""Faults, and distances from them to sites."""

from engine.faults.distances import Distances, Location, Side, locate, site_distances
from engine.faults.geometry import Fault, FaultError, Placement, Segment
from engine.faults.readers.fault_files import read_fault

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
