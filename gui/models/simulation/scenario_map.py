"""A scenario as a map's content."""

import numpy as np

from engine.simulation.finite.scenario import Scenario
from engine.support.arrays import FloatArray
from gui.models.maps.map_content import Arrows, MapContent, Outlines, Places
from gui.models.shared.number_words import measure

_ROUND_A_RECTANGLE = ((0, 0), (1, 0), (1, 1), (0, 1), (0, 0))


def scenario_map(scenario: Scenario, offsets_cm: FloatArray | None) -> MapContent:
    """Sites are keyed by their index."""
    asperities = [
        np.array(
            [
                scenario.on_segment(
                    index, each.along_km + x * each.length_km, each.down_km + y * each.width_km
                )[:2]
                for x, y in _ROUND_A_RECTANGLE
            ]
        )
        for index, segment in enumerate(scenario.segments)
        for each in segment.asperities
    ]
    names, start = [site.name for site in scenario.sites], scenario.hypocentre_km
    deep = f"Hypocentre, {measure(start[2], 'km')} deep"
    return MapContent(
        fault=scenario.fault,
        in_km=True,
        outlines=[Outlines("Asperity", asperities, "baseline")],
        arrows=[]
        if offsets_cm is None
        else [Arrows("Permanent offset", scenario.sites_km, offsets_cm, names=names)],
        places=[
            Places("Site", scenario.sites_km, names, keys=range(len(names)), role="dynamic"),
            Places("Epicentre", start[None, :2], tips=[deep], role="unusable", symbol="star", size=15),
        ],
        title=scenario.name,
    )
