"""Writes a slip model in the .fsp layout of SRCMOD."""

import re
from collections.abc import Iterator

import numpy as np

from engine.faults import projection
from engine.faults.geometry import Segment
from engine.faults.patches import Patches
from engine.faults.slip_model import SlipModel
from engine.support.arrays import FloatArray
from engine.version import __version__

_RULE = "% " + "-" * 98


def fsp_text(model: SlipModel) -> str:
    """Each segment must be covered by a grid of equal patches. Raises FaultError for a fault on no map."""
    fault = model.fault
    owner = np.argmin([_distance_km(segment, model.patches) for segment in fault.segments], axis=0)
    groups = [chosen for index in range(len(fault.segments)) if len(chosen := np.flatnonzero(owner == index))]
    first, (length, width) = model.patches[groups[0]], _extent_km(model.patches[groups[0]])
    along, up = model.patches.area_km2 @ model.slip_vectors_m
    latitude, longitude = fault.origin
    top_km = model.patches.top_centre_km[:, 2].min()
    # Only letters, so that no name can pass for a value of the header.
    tag = re.sub(r"[^A-Za-z0-9]+", "_", fault.name).strip("_") or "slip"
    lines = [
        "% ---------------------------------- FINITE-SOURCE RUPTURE MODEL ----------------------------------",
        "%",
        f"% Event : {tag} [Flingstep {__version__}]",
        f"% EventTAG: {tag}",
        "%",
        f"% Loc  : LAT = {latitude:.6f}  LON = {longitude:.6f}  DEP = {first.centre_km[:, 2].mean():.3f}",
        f"% Size : LEN = {length:.4f} km  WID = {width:.4f} km  Mw = {model.magnitude:.2f}  "
        f"Mo = {model.moment_n_m:.4e} Nm",
        f"% Mech : STRK = {fault.placements()[0].strike_deg:.2f}  DIP = {first.dip_deg[0]:.2f}  "
        f"RAKE = {np.degrees(np.arctan2(up, along)):.1f}  Htop = {top_km:.3f} km",
        "%",
        f"% Invs : Nx = {length / first.length_km.mean():.0f}  Nz = {width / first.width_km.mean():.0f}",
        f"% Invs : Dx = {first.length_km.mean():.4f} km  Dz = {first.width_km.mean():.4f} km",
        f"% Invs : Ntw = 1  Nsg = {len(groups)}",
        "%",
        "% SOURCE MODEL PARAMETERS",
        "% X,Y,Z coordinates in km; SLIP in m; RAKE in deg",
        "% Coordinates are given for top-center of each subfault or segment: |'|",
        "% Origin of local coordinate system at Loc, which is not the hypocentre: X (EW) = 0, Y (NS) = 0",
        _RULE,
    ]
    for number, chosen in enumerate(groups, 1):
        lines += _segment_lines(number, model, chosen)
    return "\n".join(lines) + "\n"


def _segment_lines(number: int, model: SlipModel, chosen: np.ndarray) -> Iterator[str]:
    patches, origin = model.patches[chosen], model.fault.origin
    east, north, depth = patches.top_centre_km.T
    latitude, longitude = projection.to_geographic(origin, east, north)
    strike = (patches.strike_deg + projection.convergences_deg(origin, latitude, longitude)) % 360
    length, width = _extent_km(patches)
    top = patches.centre_km.mean(axis=0) - patches.down_dip[0] * width / 2
    top_latitude, top_longitude = map(float, projection.to_geographic(origin, top[0], top[1]))
    middle_strike = (
        patches.strike_deg[0] + projection.convergence_deg(origin, top_latitude, top_longitude)
    ) % 360
    yield f"% SEGMENT # {number}: STRIKE = {middle_strike:.3f} deg  DIP = {patches.dip_deg[0]:.3f} deg"
    yield f"% LEN = {length:.4f} km  WID = {width:.4f} km"
    yield f"% Dx = {patches.length_km.mean():.4f} km  Dz = {patches.width_km.mean():.4f} km"
    yield f"% depth to top: Z2top = {depth.min():.4f} km"
    yield "% coordinates of top-center:"
    yield f"% LAT = {top_latitude:.6f}, LON = {top_longitude:.6f}"
    yield f"% Nsbfs = {len(patches)} subfaults"
    yield _RULE
    yield "% LAT LON X==EW Y==NS Z SLIP RAKE STRIKE DIP"
    yield _RULE
    columns = (east, north, depth, model.slip_m[chosen], model.rake_deg[chosen], strike, patches.dip_deg)
    for north_deg, east_deg, *values in zip(latitude, longitude, *columns, strict=True):
        yield f"{north_deg:11.6f} {east_deg:11.6f} " + " ".join(f"{value:10.4f}" for value in values)
    yield _RULE


def _extent_km(patches: Patches) -> tuple[float, float]:
    corners = patches.corners_km.reshape(-1, 3)
    return float(np.ptp(corners @ patches.along[0])), float(np.ptp(corners @ patches.down_dip[0]))


def _distance_km(segment: Segment, patches: Patches) -> FloatArray:
    """From each patch's centre to the rectangle on the segment's top edge; more if their planes cross."""
    shape = (segment.strike_deg, segment.dip_deg, segment.length_km, segment.width_km)
    whole = Patches(np.array([segment.top_centre]), *np.array(shape)[:, None])
    axes = np.concatenate([whole.along, whole.down_dip])
    apart = patches.centre_km - whole.centre_km
    half = np.array([segment.length_km, segment.width_km]) / 2
    turned = np.linalg.norm(patches.down_dip - whole.down_dip, axis=1) * segment.width_km
    return np.asarray(np.linalg.norm(apart - np.clip(apart @ axes.T, -half, half) @ axes, axis=1) + turned)
