"""Synthetic baseline errors of an accelerometer, in cm/s²."""

import numpy as np

from engine.motion.record import GRAVITY_CM_S2
from engine.motion.traces import integrate

KINDS = ("step", "steps", "transient", "creep", "gradual", "hysteresis", "rocking", "wander", "rectified")


def with_errors(acceleration, dt_s, kind, random, noise_cm_s2=0.03):
    """The motion as a sensor would record it: a zero offset, white noise, and on each axis its own error."""
    time = np.arange(acceleration.shape[1]) * dt_s
    errors = [_error(kind, time, acceleration, row, random) for row in range(3)]
    noise = random.normal(0, noise_cm_s2 * (0.01 / dt_s) ** 0.5, acceleration.shape)
    return acceleration + errors + noise + random.normal(0, 3, (3, 1))


def with_tilt(acceleration, dt_s, kind, random, tilt_deg):
    """As `with_errors`, but the horizontals' error is scaled so that at its largest it is that tilt."""
    time = np.arange(acceleration.shape[1]) * dt_s
    errors = np.array([_error(kind, time, acceleration, row, random) for row in range(3)])
    errors[:2] *= GRAVITY_CM_S2 * np.radians(tilt_deg) / np.hypot(*errors[:2]).max()
    return acceleration + errors + random.normal(0, 0.03, acceleration.shape)


def _error(kind, time, acceleration, row, random):
    motion, dt_s = acceleration[row], time[1]
    energy = np.cumsum(motion**2) / (motion**2).sum()
    # 0.03 to 0.8 % of the peak; tilt hardly touches the vertical.
    size = np.abs(motion).max() * 10 ** random.uniform(-3.5, -2.1) * (0.25 if row == 2 else 1)
    size *= random.choice([-1, 1])

    def age():
        return time - time[np.searchsorted(energy, random.uniform(0.05, 0.95))]

    if kind == "step":
        return size * (age() > 0)
    if kind == "steps":
        return sum(size * random.normal(0, 0.7) * (age() > 0) for _ in range(random.integers(2, 6)))
    if kind == "transient":
        since = age()
        pulse = (since > 0) & (since < random.uniform(0.4, 3.5))
        return size * (random.normal(0, 1.5) * pulse + random.uniform(0.2, 1) * (age() > 0))
    if kind == "creep":
        return size * -np.expm1(-np.maximum(age(), 0) / random.uniform(1.5, 9))
    if kind == "gradual":
        walk = np.cumsum(motion * random.normal(size=len(time))) / np.sqrt((motion**2).sum())
        return size * (energy + random.uniform(0, 1) * walk)
    if kind == "hysteresis":
        strong = np.abs(motion) > 0.4 * np.abs(motion).max()
        last = np.maximum.accumulate(np.where(strong, np.arange(len(time)), 0))
        return size * (last > 0) * (0.5 + np.sign(motion[last]) * random.uniform(0.2, 1))
    if kind == "rectified":
        # A slightly nonlinear sensor adds a share of a², which leaves a velocity and no shift.
        return 3 * size * (motion / np.abs(motion).max()) ** 2
    if kind == "rocking":
        # A passing wave tilts the ground by its vertical velocity over its speed, here about 3 km/s.
        tilt = integrate(acceleration[2], dt_s) / 3e5 * random.normal()
        return GRAVITY_CM_S2 * tilt * (row < 2) + size * energy / 3
    walk = np.cumsum(random.normal(size=len(time))) * np.sqrt(dt_s)
    return size * energy / 5 + 10 ** random.uniform(-4.3, -3.2) * walk
