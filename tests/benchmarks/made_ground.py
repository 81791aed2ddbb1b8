"""Synthetic ground motion with a known offset, from physics that the automatic method knows nothing of.

Long periods are those of a rough finite fault in a uniform solid (near, intermediate and far field of each
patch), doubled for the free surface. Basin ringing and short-period shaking are added as shaped noise.
"""

import numpy as np

DT_S = 0.02
P_KM_S, S_KM_S = 5.6, 3.2
_PATCHES = (14, 6)
_TOP_HZ = 1.5


def ground_motion(random, subduction=False):
    """Acceleration (cm/s²; east, north, up) sampled at DT_S, and its permanent offset (cm)."""
    length_km = random.uniform(80, 250) if subduction else random.uniform(20, 70)
    position, normal, slip_direction, area_km2 = _fault(random, length_km, subduction)
    slip_cm = _rough_slip(random) * length_km * random.uniform(1.5, 4.5)
    distance = np.linalg.norm(position, axis=1)
    start = position[random.integers(len(position))]
    rupture_s = np.linalg.norm(position - start, axis=1) / random.uniform(1.9, 2.8)
    lead_s = random.uniform(20, 90) if subduction else random.uniform(4, 20)
    rupture_s += lead_s - (rupture_s + distance / P_KM_S).min()
    arrival_s = rupture_s + distance / S_KM_S
    rise_s = length_km / random.uniform(10, 22)
    end_s = arrival_s.max() + (random.uniform(90, 220) if subduction else random.uniform(25, 70))
    time = np.arange(int(end_s / DT_S)) * DT_S

    omega = 2 * np.pi * np.fft.rfftfreq(2 * len(time), DT_S)
    low = omega[1 : np.searchsorted(omega, 2 * np.pi * _TOP_HZ)]
    source = np.exp(-1j * low * (rupture_s[:, None] + 0.5)) / (1 + 1j * low * rise_s / 4) ** 2
    source *= (slip_cm * area_km2)[:, None] * np.exp(-((low / (0.8 * np.pi * _TOP_HZ)) ** 2) * 2)
    spectrum = np.zeros((3, len(omega)), complex)
    spectrum[:, 1 : len(low) + 1] = 1j * low * _radiate(position, normal, slip_direction, low, source)
    acceleration = np.fft.irfft(spectrum)[:, : len(time)] / DT_S
    acceleration[:, time < lead_s - 1] = 0

    # Whatever rounding left of a final velocity would be a drift of the truth itself.
    bump = np.exp(-(((time - np.median(arrival_s)) / 2) ** 2)) * (time > lead_s)
    acceleration -= np.outer(acceleration.sum(axis=1), bump / bump.sum())
    displacement = np.cumsum(np.cumsum(acceleration, axis=1), axis=1) * DT_S**2

    power = np.bincount((arrival_s / DT_S).astype(int), (slip_cm / distance) ** 2, len(time))
    level = (slip_cm * area_km2 / distance).sum() / length_km / 12
    period_s = random.uniform(6, 20) if subduction else random.uniform(2, 8)
    ringing = _noise(random, time, 0.6 / period_s, 2 / period_s) * _coda(time, power, 2.5 * period_s)
    ringing += 0.1 * _noise(random, time, 0.3 / period_s, 1 / period_s) * _coda(time, power, 12 * period_s)
    ringing *= level * random.uniform(0.1, 0.5)
    shaking = _noise(random, time, 0.7, 4.0) * (
        _coda(time, power, length_km / 25 + 2) + 0.1 * _coda(time, np.isclose(time, lead_s, atol=DT_S), 5.0)
    )
    shaking_cm_s2, ringing_cm_s2 = (
        np.gradient(np.gradient(x, DT_S, axis=1), DT_S, axis=1) for x in (shaking, ringing)
    )
    peak = np.clip(level * random.uniform(8, 25), 30, 900)
    acceleration += ringing_cm_s2 + shaking_cm_s2 * peak / np.abs(shaking_cm_s2).max()
    return acceleration, displacement[:, -1]


def _fault(random, length_km, subduction):
    """Patch centres from the station (km), the fault's normal, its slip direction and a patch's area."""
    dip = np.radians(random.uniform(12, 25) if subduction else random.uniform(35, 90))
    rake = np.radians(90 + random.normal(0, 12) if subduction else random.uniform(0, 360))
    strike = random.uniform(0, 2 * np.pi)
    width_km = length_km / 2 if subduction else min(length_km / 2, 20)
    along = np.array([np.sin(strike), np.cos(strike), 0])
    across = np.array([np.cos(strike), -np.sin(strike), 0])
    down = np.cos(dip) * across - [0, 0, np.sin(dip)]
    x, y = ((grid.ravel() + 0.5) / count for grid, count in zip(np.indices(_PATCHES), _PATCHES, strict=True))
    aside_km = width_km * (random.uniform(0.8, 2.2) if subduction else random.uniform(-0.8, 1.2))
    position = np.outer(x - random.uniform(-0.2, 1.2), along) * length_km + np.outer(y, down) * width_km
    position -= aside_km * across + [0, 0, 12 if subduction else 2.5]
    slip_direction = np.cos(rake) * along - np.sin(rake) * down
    return position, np.cross(down, along), slip_direction, length_km * width_km / len(x)


def _rough_slip(random):
    field = random.normal(size=_PATCHES).cumsum(axis=0).cumsum(axis=1)
    taper = np.outer(*(np.sin(np.pi * (np.arange(count) + 0.5) / count) ** 0.5 for count in _PATCHES))
    slip = (np.exp(0.6 * field / field.std() + random.normal(0, 0.3, _PATCHES)) * taper).ravel()
    return slip / slip.mean()


def _radiate(position, normal, slip_direction, omega, source):
    """The spectrum of velocity at the station, summed over patches, given each one's potency rate."""
    r = np.linalg.norm(position, axis=1, keepdims=True)
    ray = -position / r
    turned = np.outer(ray @ normal, slip_direction) + np.outer(ray @ slip_direction, normal)
    radial = (turned * ray).sum(axis=1, keepdims=True) * ray
    p_s, s_s = r / P_KM_S, r / S_KM_S
    p_wave, s_wave = np.exp(-1j * omega * p_s), np.exp(-1j * omega * s_s)
    between = (s_wave * (1 + 1j * omega * s_s) - p_wave * (1 + 1j * omega * p_s)) / omega**2
    terms = (
        (15 * radial - 6 * turned, between / r**4),
        (6 * radial - 2 * turned, p_wave / (P_KM_S * r) ** 2),
        (3 * turned - 6 * radial, s_wave / (S_KM_S * r) ** 2),
        (radial, 1j * omega * p_wave / (P_KM_S**3 * r)),
        (turned - radial, 1j * omega * s_wave / (S_KM_S**3 * r)),
    )
    return 2 * S_KM_S**2 / (4 * np.pi) * sum(pattern.T @ (wave * source) for pattern, wave in terms)


def _noise(random, time, low_hz, high_hz):
    frequency = np.fft.rfftfreq(len(time), DT_S)
    gain = frequency**2 / (low_hz**4 + frequency**4) / (1 + (frequency / high_hz) ** 4)
    noise = np.fft.irfft(np.fft.rfft(random.normal(size=(3, len(time)))) * gain, len(time))
    return noise / noise.std() * [[1], [1], [0.6]]


def _coda(time, power, decay_s):
    """An envelope, at most 1, of energy that arrives as `power` and then dies away."""
    tail = time**4 / (time**4 + (decay_s / 4) ** 4) * np.exp(-2 * time / decay_s)
    size = 2 * len(time)
    spread = np.fft.irfft(np.fft.rfft(power, size) * np.fft.rfft(tail, size))[: len(time)]
    return np.sqrt(np.maximum(spread / spread.max() - 1e-12, 0))
