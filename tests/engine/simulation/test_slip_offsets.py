from dataclasses import replace

import numpy as np
import pytest

from engine.faults.fsp_writing import fsp_text
from engine.faults.patches import Patches
from engine.faults.slip_model import SlipModel
from engine.simulation.finite.static_offsets import static_offsets
from engine.simulation.layered.medium import Layer, Medium
from engine.simulation.scenario_files import read_scenario
from engine.simulation.slip_offsets import slip_offsets
from tests.slip_models import made_model

ROCK = {"vp_m_s": 3000 * 3**0.5, "vs_m_s": 3000, "density_kg_m3": 2700}
SITES_KM = np.array([[0.2, 0.0], [-4, 3], [9, 12], [150, -200]])


def test_equal_layers_are_the_half_space():
    model, layers = made_model(top_km=0), Medium((Layer(thickness_m=1300, **ROCK), Layer(**ROCK)))
    assert slip_offsets(model, SITES_KM, layers) == pytest.approx(slip_offsets(model, SITES_KM), rel=3e-3)


def test_layers_and_the_compass_agree_with_a_scenario():
    scenario = read_scenario("kumamoto-2016")
    scenario = replace(scenario, segments=tuple(replace(each, asperities=()) for each in scenario.segments))
    shapes = [
        (each.strike_deg, each.dip_deg, each.length_km, each.width_km) for each in scenario.fault.segments
    ]
    patches = Patches(np.array([each.top_centre for each in scenario.fault.segments]), *np.transpose(shapes))
    slip, rake = np.transpose([(each.slip_m, each.rake_deg) for each in scenario.segments])
    ours = slip_offsets(
        SlipModel(scenario.fault, patches, slip, rake, 1.0), scenario.sites_km, scenario.medium
    )
    assert ours == pytest.approx(static_offsets(scenario), abs=0.02)


def test_the_command_gives_no_number_on_the_rupture(flingstep, tmp_path):
    model = made_model(top_km=0)
    (tmp_path / "made.fsp").write_text(fsp_text(model))
    latitude, longitude = model.fault.to_geographic(*SITES_KM[1])
    (tmp_path / "sites.csv").write_text(f"station,lat,lon\nOff,{latitude},{longitude}\nOn,10,140\n")
    status, found = flingstep("simulate", "slip", tmp_path / "made.fsp", tmp_path / "sites.csv")
    off, on = found["sites"]
    assert (status, found["magnitude"]) == (0, pytest.approx(6.17, abs=0.01))
    assert list(off["offset_cm"].values()) == pytest.approx(slip_offsets(model, SITES_KM)[1], abs=0.01)
    assert on["offset_cm"]["east"] is None
    assert "surface rupture" in on["warnings"][0]
