"""Flingstep's engine. The names here are its public API; whatever lies in the submodules may change."""

from engine.errors import FlingstepError
from engine.formats import ImportOptions, read_records
from engine.measures.spectra import response_spectra
from engine.motion.record import Channel, Record
from engine.processing.pipeline import process
from engine.processing.recipe import REPORT_2003, BaselineChoice, Recipe, StepChoice, WaveletChoice
from engine.processing.summary import summarize
from engine.simulation.made_records import demo_record
from engine.version import __version__

__all__ = [
    "REPORT_2003",
    "BaselineChoice",
    "Channel",
    "FlingstepError",
    "ImportOptions",
    "Recipe",
    "Record",
    "StepChoice",
    "WaveletChoice",
    "__version__",
    "demo_record",
    "process",
    "read_records",
    "response_spectra",
    "summarize",
]
