"""Every number that the automatic offset rests on."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Fitted:
    """Set by `./run bench left_out`, which also scores them on earthquakes that were left out."""

    least_step: float = 0.5
    """The smallest of the step's scales, over the ringing."""
    walk: float = 1.4
    """The ground's random walk at its end, over the ringing."""
    slow_ringing: float = 0.6
    """What is too slow to tell from drift, over the slowest band."""
    latest_ramp: float = 0.6
    """The share of the shaking's energy that is in by the middle of the latest ramp."""
    any_ramp: float = 0.25
    """The weight left to all ramps alike, since the rough correction may mislead."""
    shift_exponent: float = 0.75
    """Shifts come as the shaking's power, raised to this."""
    calm: float = 0.06
    rough: float = 0.5
    """The shifts and jolts on top of a history, over the drift seen, in a sensor's two states."""
    misfit: float = 0.01
    """What the model may miss at any point, over the ringing."""
    range_sigmas: float = 1.9
    """The half-width of the 90 % range."""


FITTED = Fitted()

# Chosen by judgement.
CREEP_TIMES = (0.4, 1.2)
"""Time constants, over the standard deviation of the energy's time."""
RAMP_WIDTHS = (0.02, 0.3)
"""The least and the most, as shares of the shaking's duration."""
RAMP_SHARPNESS = 8.0
"""A ramp's weight is its misfit to the minus this power: about sixteen independent residuals."""
BANDWIDTH = 0.45
"""Of one octave of ringing, over its frequency."""
JOLT_TIME = 0.6
"""A jolt is a shift that lasts this share of the standard deviation of the energy's time."""
CROSS_DRIFT = 0.05
"""The share of the horizontals' squared drift that is expected on one that seems to have none."""
NEAR_CM_S2 = 250.0
"""The peak acceleration at which a step is usually as large as the ringing."""
LARGER_STEP = 0.05
"""The weight that the range keeps for each scale above those that the evidence favours."""
SCALE_EVIDENCE = 0.5
"""The power to which the evidence for the step's scale is raised. The three channels share one ramp, but
each is charged for the choice of it."""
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
DENSE_DURATIONS = 0.8
"""Every step is kept for this many durations after the shaking; then points spread out."""
MOMENTS = 16
RAMP_GRID = (14, 6)
STEP_SCALES = (1.0, 3.0, 9.0, 27.0)
"""Times `least_step`."""
WANDER_SCALES = (0.0003, 0.001, 0.004, 0.016, 0.06, 0.25, 1.0)
"""Of a random walk in acceleration after one duration of the shaking, over the drift seen."""
COMMON_SIGMAS = (-2.0, -1.3, -0.8, -0.4, -0.15, 0.15, 0.4, 0.8, 1.3, 2.0)
PRE_EVENT_BLOCKS = 16
DIRECTIONS = 18
