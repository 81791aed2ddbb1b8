"""Distances from points to triangles, and the integral of 1/D² over them. All lengths are in km."""

from dataclasses import dataclass

import numpy as np

from engine.support.arrays import FloatArray

NEAREST_KM = 1e-4
"""The integral of 1/D² diverges on the surface itself, so a point is held this far off the plane."""

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(16)
_NO_AREA_KM2 = 1e-12


@dataclass(frozen=True, eq=False)
class Triangles:
    """Each edge's own frame. Axes: triangle, edge, coordinate."""

    start: FloatArray
    along: FloatArray
    inward: FloatArray
    normal: FloatArray
    length: FloatArray
    area: FloatArray

    @classmethod
    def of(cls, corners: FloatArray) -> "Triangles":
        """From corners of shape (n, 3, 3). A triangle may have collapsed to a line."""
        edges = np.roll(corners, -1, axis=1) - corners
        length = np.linalg.norm(edges, axis=2)
        along = edges / np.where(length > 0, length, 1)[..., None]
        normal = np.cross(edges[:, 0], edges[:, 1])
        area = np.linalg.norm(normal, axis=1) / 2
        normal /= np.where(area > _NO_AREA_KM2, 2 * area, np.inf)[:, None]
        return cls(corners, along, np.cross(normal[:, None], along), normal, length, area)

    def distances(self, points: FloatArray) -> FloatArray:
        """The shortest distance from each of the points (m, 3) to each triangle: shape (m, n)."""
        offset, along, inward, height = self._coordinates(points)
        from_edge = offset - np.clip(along, 0, self.length)[..., None] * self.along
        to_edges = np.sqrt((from_edge**2).sum(axis=3).min(axis=2))
        return np.where((inward > 0).all(axis=2), np.abs(height), to_edges)

    def inverse_square_integral(self, points: FloatArray) -> FloatArray:
        """∫ dA / D² over all the triangles, for each of the points (m, 3). It has no unit.

        In polar coordinates about the foot of a point at height h, the radial integral is exact, which leaves
        ½ ∮ ln(1 + r²/h²) dθ round the edges. On an edge at distance p from the foot, r² = p² + s² and
        dθ = p ds / r². The substitution s = q sinh u, with q² = p² + h², crowds the nodes where the edge
        passes the point, so the accuracy does not fall as the point nears the fault.
        """
        _, along, p, height = self._coordinates(points)
        h2 = np.maximum(height**2, NEAREST_KM**2)[..., None]
        q = np.sqrt(p**2 + h2)
        first, last = np.arcsinh(-along / q), np.arcsinh((self.length - along) / q)
        passing = np.clip(0, first, last)
        total = np.zeros_like(p)
        for low, high in ((first, passing), (passing, last)):
            middle, half = (high + low) / 2, (high - low) / 2
            for node, weight in zip(_NODES, _WEIGHTS, strict=True):
                s2 = (q * np.sinh(middle + half * node)) ** 2
                r2 = np.maximum(p**2 + s2, 1e-30)
                total += weight * half * np.log1p(r2 / h2) / r2 * np.sqrt(q**2 + s2)
        integral: FloatArray = (total * p).sum(axis=(1, 2)) / 2
        return integral

    def _coordinates(self, points: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray, FloatArray]:
        offset = points[:, None, None] - self.start
        return (
            offset,
            np.einsum("mnec,nec->mne", offset, self.along),
            np.einsum("mnec,nec->mne", offset, self.inward),
            np.einsum("mnc,nc->mn", offset[:, :, 0], self.normal),
        )


def below(corners: FloatArray, depth_km: float) -> FloatArray:
    """The parts of triangles (n, 3, 3) at or under a depth, as triangles."""
    parts = []
    for triangle in corners:
        outline = []
        for a, b in zip(triangle, np.roll(triangle, -1, axis=0), strict=True):
            if a[2] >= depth_km:
                outline.append(a)
            if (a[2] - depth_km) * (b[2] - depth_km) < 0:
                outline.append(a + (b - a) * (depth_km - a[2]) / (b[2] - a[2]))
        parts += [[outline[0], outline[i], outline[i + 1]] for i in range(1, len(outline) - 1)]
    return np.reshape(parts, (-1, 3, 3))
