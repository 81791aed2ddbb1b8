"""The tanh fling step: d(t) = D/2 (1 + tanh x), x = (t - tc)/w, with D in cm and tc, w in s."""

from dataclasses import dataclass

import numpy as np

from engine.motion.traces import integrate
from engine.support.arrays import FloatArray

RISE_TIME_PER_WIDTH = 2 * float(np.arctanh(0.8))
"""The 10-90 % rise time over w."""
PEAK_ACCELERATION_FACTOR = 2 / 27**0.5
"""max |a| = this × |D|/w²."""


@dataclass(frozen=True)
class Step:
    amplitude_cm: float
    center_s: float
    width_s: float

    @property
    def rise_time_s(self) -> float:
        return RISE_TIME_PER_WIDTH * self.width_s

    def displacement(self, time_s: FloatArray) -> FloatArray:
        return np.asarray(self.amplitude_cm / 2 * (1 + np.tanh((time_s - self.center_s) / self.width_s)))

    def acceleration(self, time_s: FloatArray) -> FloatArray:
        """a = -D/w² tanh x sech²x in cm/s², on even samples, started from rest.

        A tanh is already moving at the first sample, and integrating from rest would turn that speed v0
        into drift. So the velocity is v - v0 exp(-(t/τ)²), and the trace is scaled to end where d ends.
        """
        dt = float(time_s[1] - time_s[0])
        elapsed = time_s - time_s[0]
        tanh = np.tanh((time_s - self.center_s) / self.width_s)
        sech2 = 1 - tanh**2
        unit = -tanh * sech2 / self.width_s**2
        tau = max(self.width_s / 4, 2 * dt)
        start_up = elapsed * np.exp(-(np.minimum(elapsed / tau, 10.0) ** 2))
        missing_velocity = sech2[-1] / (2 * self.width_s) - np.trapezoid(unit, dx=dt)
        unit += start_up * (missing_velocity / np.trapezoid(start_up, dx=dt))
        reached = np.trapezoid(integrate(unit, dt), dx=dt)
        # A step wholly outside the record leaves nothing to scale.
        scale = (1 + tanh[-1]) / 2 / reached if reached > 1e-6 else 1.0
        acceleration: FloatArray = self.amplitude_cm * scale * unit
        return acceleration
