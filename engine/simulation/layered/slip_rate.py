"""Slip-velocity functions of unit area, as Laplace transforms."""

from typing import Literal, get_args

import numpy as np

from engine.simulation.layered.synthesis import ComplexArray

SlipFunction = Literal["triangle", "cosine", "boxcar", "yoffe"]
SLIP_FUNCTIONS: tuple[SlipFunction, ...] = get_args(SlipFunction)

# The share of a Yoffe function's duration that is the triangle which smooths its infinite peak.
_YOFFE_SMOOTHING = 0.2


def slip_rate_spectrum(shape: SlipFunction, rise_time_s: float, s: ComplexArray) -> ComplexArray:
    """∫ v(t) exp(-st) dt, for Re s > 0 and a slip velocity v that lasts from 0 to T.

    triangle: isosceles.  cosine: (1 - cos(2πt/T))/T.  boxcar: 1/T.
    yoffe: 2/(πτ) √((τ - t)/t) with τ = 0.8 T, convolved with a triangle of 0.2 T; it peaks early.
    """
    x = s * rise_time_s
    match shape:
        case "boxcar":
            return _boxcar(x)
        case "triangle":
            return _boxcar(x / 2) ** 2
        case "cosine":
            return _boxcar(x) / (1 + (x / (2 * np.pi)) ** 2)
        case "yoffe":
            from scipy.special import ive

            half = x * (1 - _YOFFE_SMOOTHING) / 2
            yoffe: ComplexArray = (ive(0, half) + ive(1, half)) * np.exp(-1j * half.imag)
            return yoffe * _boxcar(x * _YOFFE_SMOOTHING / 2) ** 2


def _boxcar(x: ComplexArray) -> ComplexArray:
    return -np.expm1(-x) / x
