"""Flat layers over a half-space, in SI units."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from engine.simulation.range_checks import SimulationError, check_range
from engine.support.arrays import FloatArray

# A depth typed in km must not fall on the wrong side of an interface by rounding.
_ON_INTERFACE_M = 1e-6


@dataclass(frozen=True, kw_only=True)
class Layer:
    """The half-space has no thickness. A wave type with no Q is not attenuated."""

    thickness_m: float | None = None
    vp_m_s: float
    vs_m_s: float
    density_kg_m3: float
    qp: float | None = None
    qs: float | None = None

    def __post_init__(self) -> None:
        if self.thickness_m is not None:
            check_range("thickness_m", self.thickness_m, 0.01, 1e6)
        check_range("vs_m_s", self.vs_m_s, 20, 10_000, "speeds are in m/s, and layers are solid")
        check_range("vp_m_s", self.vp_m_s, 20, 20_000, "speeds are in m/s")
        check_range("density_kg_m3", self.density_kg_m3, 100, 20_000, "2.7 t/m³ is 2700 kg/m³")
        if 3 * self.vp_m_s**2 <= 4 * self.vs_m_s**2:
            raise SimulationError(
                f"vp_m_s ({self.vp_m_s:g}) must be over 1.155 times vs_m_s ({self.vs_m_s:g}); "
                "are they swapped?"
            )
        for name, quality in (("qp", self.qp), ("qs", self.qs)):
            if quality is not None:
                check_range(name, quality, 2, math.inf, "leave it out for no attenuation")


@dataclass(frozen=True)
class Medium:
    """Layers from the surface down. The last is the half-space."""

    layers: tuple[Layer, ...]
    reference_hz: float = 1.0
    """Where there is attenuation, waves have the tabulated speeds at this frequency."""

    def __post_init__(self) -> None:
        if not self.layers:
            raise SimulationError("at least one layer is needed")
        for number, layer in enumerate(self.layers[:-1], 1):
            if layer.thickness_m is None:
                raise SimulationError(f"layer {number} needs a thickness_m: only the last is the half-space")
        if self.layers[-1].thickness_m is not None:
            raise SimulationError("the last layer is the half-space, so it takes no thickness_m")
        check_range("reference_hz", self.reference_hz, 0.001, 1000)

    @property
    def tops_m(self) -> FloatArray:
        return np.cumsum([0.0, *(layer.thickness_m or 0.0 for layer in self.layers[:-1])])

    def layer_at(self, depth_m: ArrayLike) -> NDArray[np.intp]:
        """A depth on an interface belongs to the layer below it."""
        return np.asarray(np.searchsorted(self.tops_m, np.add(depth_m, _ON_INTERFACE_M), "right") - 1)

    def rigidity_pa(self, depth_m: ArrayLike) -> FloatArray:
        """μ = ρ β²."""
        rigidities = np.array([layer.density_kg_m3 * layer.vs_m_s**2 for layer in self.layers])
        return np.asarray(rigidities[self.layer_at(depth_m)])

    def speeds_at(self, layer: Layer, s: complex) -> tuple[complex, complex]:
        """P and S speeds at the Laplace frequency s, for a causal Q that is the same at all frequencies.

        c(s) = c0 cos(πγ/2) (s/ω0)^γ with γ = atan(1/Q)/π. At s = 0 the ground is taken as elastic.
        """

        def speed(tabulated: float, quality: float | None) -> complex:
            if quality is None or s == 0:
                return tabulated
            gamma = math.atan(1 / quality) / math.pi
            dispersion: complex = (s / (2 * math.pi * self.reference_hz)) ** gamma
            return tabulated * math.cos(math.pi * gamma / 2) * dispersion

        return speed(layer.vp_m_s, layer.qp), speed(layer.vs_m_s, layer.qs)

    def largest_wavenumber(self, omega: float) -> float:
        """A bound in rad/m on the waves that travel at angular frequency ω.

        Soft layers too thin to gather half a radian of vertical phase guide no wave of their own, so a
        few metres of soil do not set the sampling. The margin covers Rayleigh waves, which are slower.
        """
        shear = np.array([omega / layer.vs_m_s for layer in self.layers])
        trials = np.geomspace(shear[-1], shear.max(), 200)
        phase = np.sqrt(np.maximum(shear[:-1] ** 2 - trials[:, None] ** 2, 0)) @ np.diff(self.tops_m)
        return 1.3 * float(trials[np.argmax(phase <= 0.5)])
