"""`distances` and `attenuation` for scripts."""

from dataclasses import replace
from pathlib import Path

from engine.faults import FaultError, read_fault
from engine.scripting.documents import Document, with_problems
from engine.site_effects import hanging_wall
from engine.site_effects.hanging_wall import Survey, survey
from engine.site_effects.sites import Measure, read_sites
from engine.site_effects.survey_tables import distance_records, fit_record


def fault_distances(fault: str | Path, sites: str | Path) -> Document:
    """From a fault file and a site table, what `flingstep distances --json` prints."""
    placed = survey_of(fault, sites)
    return with_problems({"sites": distance_records(placed)}, placed.warnings, placed.sites.errors)


def fit_attenuation(fault: str | Path, sites: str | Path, measure: str = "pga") -> Document:
    """What `flingstep attenuation --json` prints, for "pga", "pgv" or "pgd"."""
    if measure not in tuple(Measure):
        raise FaultError(f"the measure {measure!r} is not one of {', '.join(Measure)}")
    placed = survey_of(fault, sites, given_sides=True)
    attenuation = hanging_wall.fit_attenuation(placed, Measure(measure))
    warnings = [*placed.warnings, *attenuation.warnings]
    return with_problems(fits_document(placed, attenuation), warnings, placed.sites.errors)


def fits_document(placed: Survey, attenuation: hanging_wall.Attenuation) -> Document:
    measure = attenuation.measure
    unit = None if measure in placed.sites.unitless else placed.sites.unit(measure).replace("²", "2")
    fits = {str(metric): fit_record(fit) for metric, fit in attenuation.fits.items()}
    return {**fits, "measure": str(measure), "unit": unit}


def survey_of(
    fault_path: str | Path,
    sites_path: str | Path,
    *,
    given_sides: bool = False,
    seismogenic_depth_km: float | None = None,
) -> Survey:
    """Where a file has both kinds of position, the kind that the other has is read."""
    assumed: list[str] = []
    fault = read_fault(fault_path, warn=assumed.append)
    sites = read_sites(sites_path, local=fault.origin_deg is None)
    if sites.local and fault.origin_deg is not None:
        fault = read_fault(fault_path, local=True)
    if seismogenic_depth_km is not None:
        fault = replace(fault, seismogenic_depth_km=seismogenic_depth_km)
    placed = survey(fault, sites, given_sides=given_sides)
    return replace(placed, warnings=(*assumed, *placed.warnings))
