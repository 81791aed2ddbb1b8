"""Every number that the automatic offset rests on."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Fitted:
    """Set by `./run bench left_out`, which also scores them on earthquakes that were left out."""

    near_tilt_cm_s2: float = 4.0
    """The lasting horizontal drift at which a step is usually as large as the ringing."""
    slow_ringing: float = 0.3
    """What is too slow to tell from drift, over the slowest band."""
    latest_ramp: float = 0.6
    """The share of the shaking's energy that is in by the start of the latest ramp."""
    any_ramp: float = 0.3
    """The weight left to all ramps alike, since the rough correction may mislead."""
    shift_exponent: float = 0.75
    """Shifts come as the shaking's power, raised to this."""
    rough: float = 0.5
    """The shifts on top of a history, over the drift seen, if the sensor is rough. A calm one has none."""
    misfit: float = 0.01
    """What the model may miss at any point, over the ringing."""
    range_sigmas: float = 1.9
    """The half-width of the 90 % range."""


FITTED = Fitted()

# Chosen by judgement.
RAMP_WIDTHS = (0.02, 0.2)
"""The least and the most, as shares of the shaking's duration."""
RAMP_SHARPNESS = 8.0
"""A ramp's weight is its misfit to the minus this power: about sixteen independent residuals."""
BANDWIDTH = 0.45
"""Of one octave of ringing, over its frequency."""
PRE_EVENT_STEP_SIGMAS = 4.0
DEAD_STOP = 20.0
"""No shaking falls by this factor within a second, unless samples were lost."""
UNRESOLVED_CM = 1.0
"""Afterslip and very long waves; for weak motion it is capped by the ringing."""
GAIN_ERROR = 0.02
AZIMUTH_ERROR_DEG = 2.0
MAGNITUDE_MARGIN = 0.3
SATURATION = (6.5, 0.5)
"""Above this magnitude, a header's may be low by this much more for each unit."""
WRONG_HEADER = 0.02
"""The weight left to offsets that the magnitude and hypocentre rule out."""
LEAST_BOUND_CM = 0.3

# Grids. Finer ones cost time and change little.
STEPS_IN_SHAKING = 24
MOMENTS = 16
RAMP_GRID = (14, 6)
STEP_SCALES = (0.5, 1.5, 4.5, 13.5)
"""Over the ringing. The ground's random walk follows them up to the second."""
WANDER_SCALES = (0.0003, 0.001, 0.004, 0.016, 0.06, 0.25, 1.0)
"""Of a random walk in acceleration after one duration of the shaking, over the drift seen."""
COMMON_SIGMAS = (-2.0, -1.3, -0.8, -0.4, -0.15, 0.15, 0.4, 0.8, 1.3, 2.0)
PRE_EVENT_BLOCKS = 16
DIRECTIONS = 18
