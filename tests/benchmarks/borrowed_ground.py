"""Real shaking with a made-up fling: filtered records that had no part in the method's design."""

import numpy as np

from engine import process, read_records
from engine.motion.traces import integrate

FILTERED = (
    "afad_asc/3129_processed",
    "csmip/v2_1983_CE36456",
    "csmip/zip_INGLEWOOD",
    "geonet/v2a_WTMC",
    "smc/corrected_0111",
)
_LEAD_S, _TAIL_S, _EASE_S = 10.0, 20.0, 1.0


def shakings(data):
    """Acceleration (cm/s²) and dt (s) of each record, eased to rest and padded with quiet."""
    for name in FILTERED:
        (record,), _ = read_records([data / "formats" / name])
        result = process(record)
        time, dt_s = result.time_s - result.time_s[0], result.dt_s
        ease = np.sin(np.pi / 2 * np.minimum(np.minimum(time / _EASE_S, 4 * (1 - time / time[-1])), 1)) ** 2
        pads = (round(_LEAD_S / dt_s), round(_TAIL_S / dt_s))
        displacement = np.pad(result.corrected.displacement * ease, ((0, 0), pads))
        yield np.diff(displacement, 2) / dt_s**2, dt_s


def with_fling(shaking, dt_s, random, horizontal_cm=None):
    """Adds one to three pulses of slip during the strong part. Gives acceleration, and the offset in cm.

    Unless its horizontal size is given, the fling is of the order of the peak displacement.
    """
    time = np.arange(shaking.shape[1]) * dt_s
    energy = np.cumsum((shaking**2).sum(axis=0))
    peak_cm = np.abs(integrate(integrate(shaking, dt_s), dt_s)).max()
    direction = random.normal(size=3) * [1, 1, 0.5]
    velocity = np.zeros_like(shaking)
    for share in random.dirichlet(np.ones(random.integers(1, 4))):
        age = np.maximum(time - time[np.searchsorted(energy, random.uniform(0.02, 0.5) * energy[-1])], 0)
        rise_s = random.uniform(0.3, 1.5)
        pulse = age**2 * np.exp(-age / rise_s) / (2 * rise_s**3)
        velocity += np.outer(share * (direction + random.normal(0, 0.2, 3)), pulse)
    velocity *= peak_cm * random.uniform(0.3, 3)
    if horizontal_cm is not None:
        velocity[2] *= min(1, np.hypot(*direction[:2]) / abs(direction[2]))
        velocity *= horizontal_cm / np.hypot(*velocity[:2].sum(axis=1) * dt_s)
    return shaking + np.gradient(velocity, dt_s, axis=1), velocity.sum(axis=1) * dt_s
