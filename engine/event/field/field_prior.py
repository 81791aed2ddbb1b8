"""What the offsets could be before any is read: slip on the fault, and the ways that the model is wrong.

The smooth field's covariance has three parts, each with a size of its own that the data set: slip, the
fault's placement, and the Earth's structure. A fourth, local to each place, is no part of that field.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.event.field.fault_cells import FaultCells
from engine.event.field.slip_responses import Responses
from engine.support.arrays import FloatArray

_UNIFORM, _UNEVEN, _SIDEWAYS = 8.0, 1.5, 0.08
"""Variances of slip. The first is large so that a part of the fault far from every station takes the mean."""
_CORRELATION_ALONG, _CORRELATION_DOWN = 0.2, 0.35
_FOLLOWS_SLIP = 0.3
"""The share of slip's unevenness that grows with the slip itself."""
_STRUCTURE, _LOCAL, _LOCAL_PLACEMENT = 0.14, 0.1, 0.7
"""Usual standard deviations, as shares of the field and of its change with the fault's placement."""
_LOCAL_CM = 0.3


@dataclass(frozen=True, eq=False)
class SlipPrior:
    """cov(s) ∝ (u + ρ) r rᵀ + c (1 + ρ) t tᵀ, with r the likely direction of slip and t the other."""

    cells: FaultCells
    rake: FloatArray | None = None
    """Unit vectors, [patch, (rake 0, rake 90)]; None while any direction is as likely as another."""
    unevenness: FloatArray | float = 1.0

    @cached_property
    def covariance(self) -> FloatArray:
        """Over patch × (rake 0, rake 90)."""
        uneven = _UNEVEN * self._correlation() * np.outer(self.unevenness, self.unevenness)
        if self.rake is None:
            return np.kron(1 + uneven, np.eye(2) / 2)
        main, other = self.rake.ravel(), (self.rake[:, ::-1] * [-1, 1]).ravel()
        uneven = uneven.repeat(2, axis=0).repeat(2, axis=1)
        sideways = _SIDEWAYS * (1 + uneven) * np.outer(other, other)
        return np.asarray((_UNIFORM + uneven) * np.outer(main, main) + sideways)

    def following(self, slip_cm: FloatArray) -> "SlipPrior":
        """With the direction in which one stress, that of the summed moment tensor, shears each patch."""
        tensors, slip = self.cells.unit_tensors, slip_cm.reshape(-1, 2)
        # Weighted towards large slip, or the quiet parts of an oversized plane would cancel it.
        weights = self.cells.patches.area_km2 * np.linalg.norm(slip, axis=1)
        shear = tensors @ np.einsum("p,ps,psi->i", weights, slip, tensors)
        size = np.linalg.norm(shear, axis=1, keepdims=True)
        if not size.min() > 0:
            return self
        rake = shear / size
        power = np.maximum((slip * rake).sum(axis=1), 0) ** 2
        return SlipPrior(
            self.cells, rake, np.sqrt(1 + _FOLLOWS_SLIP * (power / max(power.mean(), 1e-30) - 1))
        )

    def likely_size(self, slip_cm: FloatArray, doubt_cm2: FloatArray) -> FloatArray:
        """√(s² + var s) along the rake. Errors scaled to s alone would vanish where slip is unknown."""
        if self.rake is None:
            return slip_cm
        size = np.sqrt((slip_cm.reshape(-1, 2) ** 2).sum(axis=1) + doubt_cm2)
        return np.asarray((size[:, None] * self.rake).ravel())

    def _correlation(self) -> FloatArray:
        """Over lengths that are shares of the fault's length and width."""
        from scipy.spatial.distance import cdist

        cells, centre = self.cells, self.cells.patches.centre_km
        axis = np.append(cells.mean_strike, 0.0)
        along = np.outer(centre @ axis, axis)
        scaled = along / (_CORRELATION_ALONG * cells.length_km)
        scaled += (centre - along) / (_CORRELATION_DOWN * cells.width_km)
        return _matern(cdist(scaled, scaled))


@dataclass(frozen=True, eq=False)
class Terms:
    """What the covariance is made of at some places, once the slip is roughly known."""

    responses: Responses
    to_slip: FloatArray
    """G C: the covariance of their offsets with the slip."""
    misplaced_cm: FloatArray
    """[place, (east, north, up), misplacement]."""
    field_cm: FloatArray
    """[place, (east, north, up), 4]: a factor of the covariance of errors as large as the field."""

    @classmethod
    def of(cls, responses: Responses, prior: SlipPrior, slip_cm: FloatArray) -> "Terms":
        drawn, count = responses.drawn, len(responses.drawn)
        by_patch = (drawn * slip_cm).reshape(count, 3, -1, 2).sum(axis=3)
        offset = by_patch.sum(axis=2)
        # Where the patches' shares cancel, their errors do not.
        gross = np.linalg.norm(by_patch, axis=1).sum(axis=1)
        size = np.sqrt(((offset**2).sum(axis=1) + gross**2) / 6)
        field = np.concatenate([size[:, None, None] * np.eye(3), 0.7 * offset[:, :, None]], axis=2)
        misplaced = (responses.changes @ slip_cm.astype(np.float32)).transpose(1, 2, 0).astype(float)
        to_slip = (drawn.reshape(3 * count, -1) @ prior.covariance).reshape(drawn.shape)
        return cls(responses, to_slip, misplaced, field)

    @property
    def local_cm2(self) -> FloatArray:
        """What no neighbour shares: the ground under the place, and a trace that wanders past it."""
        shares = _LOCAL**2 * _own(self.field_cm) + _LOCAL_PLACEMENT**2 * _own(self.misplaced_cm)
        return shares + _LOCAL_CM**2 * np.eye(3)

    def own(self) -> FloatArray:
        """The diagonal blocks of `between(self)`, [part, place, 3, 3]."""
        slip = self.to_slip @ self.responses.drawn.swapaxes(1, 2)
        return np.stack([slip, _own(self.misplaced_cm), _STRUCTURE**2 * _own(self.field_cm)])

    def between(self, other: "Terms") -> FloatArray:
        """The covariance of each part, [part, place × 3, other's place × 3].

        An error carries along the ground about as far as the place is from the fault. For two such reaches
        a and b, and m² = (a² + b²)/2, the correlation at a distance d is (a b / m²) ρ(d/m).
        """
        from scipy.spatial.distance import cdist

        a, b = (1.3 * (terms.responses.distance_km + 3.0) for terms in (self, other))
        mean2 = (a[:, None] ** 2 + b**2) / 2
        apart = cdist(self.responses.places_km, other.responses.places_km) / np.sqrt(mean2)
        shared = (np.outer(a, b) / mean2 * _matern(apart)).repeat(3, axis=0).repeat(3, axis=1)
        return np.stack(
            [
                _across(self.to_slip, other.responses.drawn),
                # Half of it moves the whole fault, and half only the part nearby.
                _across(self.misplaced_cm, other.misplaced_cm) * (1 + shared) / 2,
                _across(self.field_cm, other.field_cm) * _STRUCTURE**2 * shared,
            ]
        )


def _matern(apart: FloatArray) -> FloatArray:
    """ρ(d) = (1 + √3 d) exp(-√3 d)."""
    return np.asarray((1 + np.sqrt(3) * apart) * np.exp(-np.sqrt(3) * apart))


def _own(factor: FloatArray) -> FloatArray:
    return np.asarray(factor @ factor.swapaxes(1, 2))


def _across(one: FloatArray, other: FloatArray) -> FloatArray:
    return np.asarray(one.reshape(3 * len(one), -1) @ other.reshape(3 * len(other), -1).T)
