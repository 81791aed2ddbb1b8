from datetime import UTC, datetime

import pytest

from engine.formats.readers.plain.table_notes import read_notes

STATION, EPICENTRE, NOWHERE = (-23.51, -70.25), (-19.5, -70.75), (None, None)
OWN, OTHER = "Latitude: -23.51|Longitude: -70.25", "Latitude: -19.5|Longitude: -70.75"


def notes(text):
    return read_notes(text.split("|"))


@pytest.mark.parametrize(
    "text",
    [
        OWN,
        "# lat = -23,51|# lon = -70,25",
        "Lat: 23°30.6'S  Long: 70°15'W",
        "Station Lat.   23.51 S|Station Long.  70.25 W",
        "latitude,-23.51,,|longitude,-70.25,,",
        '"Latitude (°S)";"23,51"|"Longitude (°W)";"70,25"',
        "STATION_LATITUDE_DEG: -23.51|STATION_LONGITUDE_DEG: -70.25",
        "Coordinates: 23.51S 70.25W",
        "Location: -23.51, -70.25",
        "Lon/Lat: -70.25 -23.51",
        "Position: 70° 15' W, 23° 30' 36\" S",
        "stla=-23.51 stlo=-70.25",
        "Latitud: 23 30 36 S (WGS84)|Longitud: 70 15 00 O",
        "Code,Latitude,Longitude|A,-23.51,-70.25",
        f"Event: Iquique|Station: A|{OWN}",
        f"Station: A|Event: Iquique|{OWN}|Elevation: 30 m",
        f"Station: A|{OWN}|Magnitude: 8.1",
    ],
)
def test_a_station_position_as_people_type_it(text):
    assert (notes(text).place, notes(text).remarks) == (pytest.approx(STATION), ())


@pytest.mark.parametrize(
    "text",
    [
        f"Earthquake|{OTHER}|Station|{OWN}",
        f"1. STATION|{OWN}|2. EARTHQUAKE|{OTHER}",
        f"Origin time: 2014-04-01 23:46:47|{OTHER}|Station code: A|{OWN}",
        f"{OWN}|Event latitude: -19.5|Event longitude: -70.75",
        f"Epicenter: 19.5S, 70.75W|{OWN}",
        f"Hypocentre lat: -19.5 lon: -70.75|Station: A|{OWN}",
        f"{OTHER}|Depth: 20 km|Station: A|{OWN}",
        "Latitude of epicentre: -19.5|Longitude of epicentre: -70.75|Site lat: -23.51|Site lon: -70.25",
    ],
)
def test_the_epicentre_is_told_from_the_station(text):
    found = notes(text)
    assert found.place == STATION
    assert (found.earthquake.latitude_deg, found.earthquake.longitude_deg) == EPICENTRE


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (f"Earthquake|{OTHER}", None),
        (f"{OTHER}|Depth: 20 km|Magnitude: 8.1", None),
        (f"Station: A|Event: Iquique|{OTHER}", "do not make clear"),
        (f"Station: A|{OTHER}|Depth (km): 20|Magnitude: 8.1", "do not make clear"),
        (f"{OWN}|{OTHER}", "do not make clear"),
        ("lat: 120.7|lon: 24.1", "swapped"),
        ("lat: 24.1 E|lon: 20.7 N", "not a latitude"),
        ("lat: 24 75|lon: 120", "not a latitude"),
        ("lat: 24.1", "no longitude"),
    ],
)
def test_a_doubtful_position_is_not_the_stations(text, words):
    found = notes(text)
    assert found.place == NOWHERE
    assert words in found.remarks[0] if words else not found.remarks


@pytest.mark.parametrize(
    ("text", "dt_s"),
    [
        *(
            (text, 0.005)
            for text in ("Time Step: 0.005", "dt = 0,005 s", "dt (ms): 5", "dt_ms=5", "DT=1/200")
        ),
        *((text, 0.005) for text in ("Sampling Rate  200 Hz", "SAMPLES/SEC=200 DATA TYPE=AC", "fs: 0.2 kHz")),
        *(
            (text, 0.005)
            for text in ("SamplingFrequency(Hz)|200", "4000 points at equal intervals of .005 sec")
        ),
        ("NPTS= 4000, DT= .0050 SEC", 0.005),
        ("sampling rate: 0.005 s", 0.005),
        ("dt: 5", None),
        ("sampling rate: 0.005", None),
        ("Delta: 35.2 km", None),
        ("Delta: 0.3 deg", None),
    ],
)
def test_the_interval(text, dt_s):
    assert notes(text).dt_s == pytest.approx(dt_s)


@pytest.mark.parametrize(
    "text",
    [
        "start_utc: 2014-04-21T23:46:00Z",
        "Start time (JST): 2014/04/22 08:46:00",
        "Time zone: UTC-3|Start date: 21/04/2014|Start time: 20:46",
        "Time of first sample,04/21/2014 11:46:00 PM",
    ],
)
def test_the_start(text):
    assert notes(text).start_utc == datetime(2014, 4, 21, 23, 46, tzinfo=UTC)


@pytest.mark.parametrize("text", ["Start: 01/04/2014 23:46:00", "Start time (local): 2014-04-01 20:46:00"])
def test_a_start_that_could_be_two_times_is_unknown(text):
    assert notes(text).start_utc is None


@pytest.mark.parametrize(
    "text",
    [
        "earthquake time: 2014-04-01T23:46:47Z|magnitude: 8.1|earthquake depth (km): 20",
        "Event|Date: 2014-04-01|Time: 23:46:47|Mw 8.1|Depth: 20000 m|Station: A|Depth: 100 m",
        "Earthquake: Iquique Mw8.1|Origin time: April 1, 2014 23:46:47|Focal depth = 20",
    ],
)
def test_the_earthquake(text):
    found = notes(text).earthquake
    time = datetime(2014, 4, 1, 23, 46, 47, tzinfo=UTC)
    assert (found.time_utc, found.magnitude, found.depth_km) == (time, 8.1, 20)


@pytest.mark.parametrize(
    ("text", "station"),
    [
        ("# station: Dam crest, left bank", "Dam crest, left bank"),
        ("Station Code   SYN", "SYN"),
        ("station,=1,,", "=1"),
        ("Station: A1  Component: NS", "A1"),
        ("Recording station: TCU045", "TCU045"),
        ("Station near the dam", ""),
        ("Site: rock", ""),
    ],
)
def test_the_station(text, station):
    assert notes(text).station == station
