from engine.faults import Fault, Placement
from engine.formats import Source
from engine.motion.earthquake import Earthquake
from engine.study.entry import Entry
from engine.study.stations.station_map import nearest_to

FAULT = Fault.from_placements([Placement(24.0, 120.7, 0, 0, 30, 60, 30)])


def record(latitude, longitude, epicentre=None):
    quake = epicentre and Earthquake(latitude_deg=epicentre[0], longitude_deg=epicentre[1])
    source = Source(files=("a",))
    return Entry(source=source, station="A", latitude_deg=latitude, longitude_deg=longitude, earthquake=quake)


def test_a_fault_goes_with_its_earthquake_though_another_was_recorded_nearer():
    other, own = [record(24.0, 120.8, (24.1, 121.7))], [record(24.6, 121.0, (23.9, 120.8))]
    assert nearest_to(FAULT, [other, own]) == 1
    assert nearest_to(FAULT, [[record(24.2, 120.7)], other]) == 0
    assert nearest_to(FAULT, [[record(-43.5, 172.6)], [record(41.0, 141.0)]]) is None
