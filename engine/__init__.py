"""Flingstep's engine. The names here are its public API; whatever lies in the submodules may change."""

from importlib import import_module
from typing import TYPE_CHECKING

from engine.errors import FlingstepError
from engine.version import __version__

if TYPE_CHECKING:
    from engine.design.fling_pulse import FlingPulse
    from engine.design.support_motions import Support
    from engine.export.export_options import ExportOptions
    from engine.formats import ImportOptions, read_records
    from engine.measures.spectra import response_spectra
    from engine.motion.earthquake import Earthquake
    from engine.motion.record import Channel, Record
    from engine.processing.pipeline import process
    from engine.processing.recipe import REPORT_2003, BaselineChoice, Recipe, StepChoice, WaveletChoice
    from engine.processing.summary import summarize
    from engine.scripting.design_calls import design_motion, export_supports, scale_suite, suggest_fling
    from engine.scripting.event_calls import solve_earthquake
    from engine.scripting.fault_calls import fault_distances, fit_attenuation
    from engine.scripting.simulation_calls import (
        simulate_offsets,
        simulate_point,
        simulate_records,
        simulate_slip,
    )
    from engine.scripting.structure_calls import inelastic_spectra, sliding_block
    from engine.scripting.study_calls import load_study, new_study, process_study, save_study
    from engine.simulation.made_records import demo_record

_HOMES = {
    "design.fling_pulse": ("FlingPulse",),
    "design.support_motions": ("Support",),
    "export.export_options": ("ExportOptions",),
    "formats": ("ImportOptions", "read_records"),
    "measures.spectra": ("response_spectra",),
    "motion.earthquake": ("Earthquake",),
    "motion.record": ("Channel", "Record"),
    "processing.pipeline": ("process",),
    "processing.recipe": ("REPORT_2003", "BaselineChoice", "Recipe", "StepChoice", "WaveletChoice"),
    "processing.summary": ("summarize",),
    "scripting.design_calls": ("design_motion", "export_supports", "scale_suite", "suggest_fling"),
    "scripting.event_calls": ("solve_earthquake",),
    "scripting.fault_calls": ("fault_distances", "fit_attenuation"),
    "scripting.simulation_calls": ("simulate_offsets", "simulate_point", "simulate_records", "simulate_slip"),
    "scripting.structure_calls": ("inelastic_spectra", "sliding_block"),
    "scripting.study_calls": ("load_study", "new_study", "process_study", "save_study"),
    "simulation.made_records": ("demo_record",),
}

__all__ = [
    "REPORT_2003",
    "BaselineChoice",
    "Channel",
    "Earthquake",
    "ExportOptions",
    "FlingPulse",
    "FlingstepError",
    "ImportOptions",
    "Recipe",
    "Record",
    "StepChoice",
    "Support",
    "WaveletChoice",
    "__version__",
    "demo_record",
    "design_motion",
    "export_supports",
    "fault_distances",
    "fit_attenuation",
    "inelastic_spectra",
    "load_study",
    "new_study",
    "process",
    "process_study",
    "read_records",
    "response_spectra",
    "save_study",
    "scale_suite",
    "simulate_offsets",
    "simulate_point",
    "simulate_records",
    "simulate_slip",
    "sliding_block",
    "solve_earthquake",
    "suggest_fling",
    "summarize",
]


if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """Each name is imported when first used, so that the window and the commands pay only for theirs."""
        for home, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"engine.{home}"), name)
        raise AttributeError(f"module 'engine' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
