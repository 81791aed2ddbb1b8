"""Synthetic files in the layouts of agencies and data centres, all holding one made-up motion."""

import io
from datetime import UTC, datetime, timedelta

import numpy as np

from engine import ImportOptions, read_records
from engine.formats import Listing, load, scan

DT_S = 0.02
START = datetime(2020, 1, 2, 3, 4, 5, tzinfo=UTC)
COUNTS_PER_M_S2 = 400_000.0
ANGLES = {"HNE": (90, 0), "HNN": (0, 0), "HNZ": (0, -90)}


def shaking(seed, npts=1500):
    """In cm/s²: noise, with a burst of about 200 a third of the way along."""
    random, share = np.random.default_rng(seed), np.linspace(0, 1, npts)
    return (random.normal(size=npts) * (0.01 + 80 * np.exp(-(((share - 0.35) / 0.08) ** 2)))).round(3)


EAST, NORTH, UP = MOTION = np.array([shaking(seed) for seed in range(3)])
COUNTS = {
    code: (row * COUNTS_PER_M_S2 / 100).round().astype(np.int32)
    for code, row in zip(ANGLES, MOTION, strict=True)
}


def rows(values, per_line=1, form="{:12.3f}"):
    values = np.ravel(values)
    lines = (values[at : at + per_line] for at in range(0, len(values), per_line))
    return "".join("".join(map(form.format, line)) + "\n" for line in lines)


def stream(channels, station="SYN", late_s=0.0, location="", **sac):
    from obspy import Stream, Trace, UTCDateTime

    start = UTCDateTime(START + timedelta(seconds=late_s))
    head = {"network": "XX", "station": station, "location": location, "starttime": start, "delta": DT_S}
    return Stream(
        [Trace(values.copy(), head | {"channel": code, "sac": sac}) for code, values in channels.items()]
    )


def waveforms(channels=COUNTS, form="MSEED", **details):
    """Written by ObsPy, which the readers do not share code with."""
    buffer = io.BytesIO()
    stream(channels, **details).write(buffer, format=form)
    return buffer.getvalue()


def sac(code, values, **fields):
    from obspy.io.sac import SACTrace

    buffer = io.BytesIO()
    time = {"nzyear": 2020, "nzjday": 2, "nzhour": 3, "nzmin": 4, "nzsec": 5, "nzmsec": 0}
    head = {"delta": DT_S, "knetwk": "XX", "kstnm": "SYN", "kcmpnm": code} | time | fields
    SACTrace(data=np.asarray(values, np.float32), **head).write(buffer)
    return buffer.getvalue()


def response(unit="M/S**2", overall=COUNTS_PER_M_S2, gains=(), zeros=0, poles=(-1000,)):
    def units(output):
        return f"<InputUnits><Name>{unit}</Name></InputUnits><OutputUnits><Name>{output}</Name></OutputUnits>"

    def gain(value):
        return f"<Value>{value}</Value><Frequency>1.0</Frequency>"

    roots = "".join(
        f"<{kind}><Real>{value}</Real><Imaginary>0</Imaginary></{kind}>"
        for kind, values in (("Zero", [0] * zeros), ("Pole", poles))
        for value in values
    )
    stages = "".join(
        f"<Stage><PolesZeros>{units('COUNTS')}{roots}</PolesZeros><StageGain>{gain(value)}</StageGain></Stage>"
        for value in gains
    )
    whole = f"<InstrumentSensitivity>{gain(overall)}{units('COUNTS')}</InstrumentSensitivity>"
    return f"<Response>{whole if overall else ''}{stages}</Response>"


def station_xml(angles=ANGLES, station="SYN", location="", **details):
    channels = "".join(
        f'<Channel code="{code}" locationCode="{location}" startDate="2010-01-01T00:00:00Z">'
        f"<Latitude>10</Latitude><Longitude>20</Longitude><Azimuth>{azimuth}</Azimuth><Dip>{dip}</Dip>"
        f"{response(**details)}</Channel>"
        for code, (azimuth, dip) in angles.items()
    )
    return (
        '<FDSNStationXML xmlns="http://www.fdsn.org/xml/station/1"><Source>synthetic</Source>'
        f'<Network code="XX"><Station code="{station}">{channels}</Station></Network></FDSNStationXML>'
    )


def knet(direction, values, station="SYN001", day=2):
    return (
        f"Origin Time       2020/01/0{day} 12:04:00\nLat.              36.1\nLong.             140.2\n"
        f"Depth. (km)       12\nMag.              6.5\nStation Code      {station}\nStation Lat.      36.0\n"
        f"Station Long.     140.0\nRecord Time       2020/01/0{day} 12:04:20\nSampling Freq(Hz) 50Hz\n"
        f"Duration Time(s)  {len(values) * DT_S:g}\nDir.              {direction}\n"
        "Scale Factor      1(gal)/1000\nMemo.             synthetic\n"
    ) + rows(values * 1000, 8, "{:9.0f}")


def at2(*titles, values=EAST, sizes="NPTS= 1500, DT= .0200 SEC"):
    return "\n".join((*titles, sizes)) + "\n" + rows(values / 980.665, 5, "{:15.7E}")


def cosmos(values=EAST, version="01.20", label="90 Deg", reals=None, unit="cm/sec2(04)"):
    integers = np.full(100, -999)
    integers[[0, 1, 53]] = 1, 1, 90
    numbers = np.full(100, -999.0)
    for position, value in (reals or {62: 1000 * DT_S}).items():
        numbers[position - 1] = value
    return (
        f"Uncorrected acceleration  (Format v{version} with 13 text lines)\nSynthetic\n"
        f"Statn No: 1 Code:XX-SYN\nSta Chan   1: {label} (Rcrdr Chan  1)\n"
        "Values used when parameter or data value is unknown/unspecified:   -999, -999.00\n"
        f" 100 Integer-header values follow on  10 lines, Format= (10I8)\n{rows(integers, 10, '{:8d}')}"
        f" 100 Real-header values follow on  20 lines, Format= (5F15.6)\n{rows(numbers, 5, '{:15.6f}')}"
        f"{len(values)} acceleration pts, approx 30 secs, units={unit},Format=(1E15.6)\n"
        f"{rows(values, 1, '{:15.6E}')}End-of-data\n"
    )


def write(folder, files):
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data.encode() if isinstance(data, str) else data)
    return folder


def opened(folder, files, **answers):
    """The records and failures, after checking that listing and loading gives what reading at once does."""
    options = ImportOptions(**answers)
    records, failures = read_records([write(folder, files)], options)
    listed = [item for item in scan([folder], options) if isinstance(item, Listing)]
    if not failures:
        for listing, record in zip(listed, records, strict=True):
            loaded = load(listing.source)
            assert (listing.station, listing.earthquake) == (record.station, record.earthquake)
            assert loaded.warnings == record.warnings
            for one, other in zip(loaded.channels, record.channels, strict=True):
                assert np.array_equal(one.acceleration_cm_s2, other.acceleration_cm_s2)
    return records, failures


def only_record(folder, files, **answers):
    records, failures = opened(folder, files, **answers)
    assert (len(records), failures) == (1, [])
    return records[0]


def only_failure(folder, files, **answers):
    records, failures = opened(folder, files, **answers)
    assert (records, len(failures)) == ([], 1)
    return failures[0].message


def holds_the_motion(record):
    from engine.motion.alignment import align

    return np.allclose(align(record).acceleration, MOTION, atol=0.002)
