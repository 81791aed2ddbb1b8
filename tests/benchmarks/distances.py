"""Distances to a synthetic fault of nine segments: the time, its growth, and a mesh sum as the peer."""

from functools import partial

import numpy as np

from engine.faults import Fault, Placement, site_distances
from tests.benchmarks.timing import best_time

FAULT = Fault.from_placements(
    [Placement(23.6 + 0.09 * i, 120.7, 0, 20 * np.sin(i), 30, 10, 40) for i in range(9)], "synthetic"
)
CELL_KM = 0.25


def all_distances(latitude, longitude):
    return site_distances(FAULT, *FAULT.to_local(latitude, longitude))


def mesh_drms(east, north):
    """The usual way: the mean of 1/D² over the centres of equal cells."""
    cells = []
    for segment in FAULT.segments:
        a, b, _, d = segment.corners
        along, down = (
            np.arange(CELL_KM / 2, size, CELL_KM) / size for size in (segment.length_km, segment.width_km)
        )
        cells.append((a + along[:, None, None] * (b - a) + down[:, None] * (d - a)).reshape(-1, 3))
    x, y, z = np.concatenate(cells).T.copy()
    return np.array(
        [np.mean(1 / ((x - e) ** 2 + (y - n) ** 2 + z**2)) ** -0.5 for e, n in zip(east, north, strict=True)]
    )


def main():
    rng = np.random.default_rng(0)
    print("| Sites | All distances (s) | Per site, against 420 | Drms alone by 250 m mesh (s) | Ratio |")
    print("|---|---|---|---|---|")
    per_site = []
    for count in (420, 4200, 42000):
        latitude, longitude = rng.uniform(22.5, 25.3, count), rng.uniform(120, 122, count)
        ours = best_time(partial(all_distances, latitude, longitude))
        per_site.append(ours / count)
        peer = best_time(partial(mesh_drms, *FAULT.to_local(latitude, longitude))) if count < 10000 else None
        against = f"{peer:.3f} | {ours / peer:.2f}" if peer else "- | -"
        print(f"| {count} | {ours:.3f} | {per_site[-1] / per_site[0]:.2f} | {against} |")

    print("\n| Site's distance from the trace (m) | Drms (km) | Error of the mesh (%) |\n|---|---|---|")
    metres = np.array([1, 10, 100, 1000])
    east, north = metres / 1000, np.zeros(4)
    for row in zip(metres, site_distances(FAULT, east, north).drms_km, mesh_drms(east, north), strict=True):
        print(f"| {row[0]} | {row[1]:.3f} | {100 * (row[2] / row[1] - 1):+.1f} |")


if __name__ == "__main__":
    main()
