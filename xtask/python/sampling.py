"""Points spread evenly by area over a mesh.

Usage: sampling.py MESH.stl POINTS.json
"""

import json
import sys
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

COUNT = 2000


def spread(triangles: Floats) -> list[list[float]]:
    """Seeded random points on triangles that are given as n by 3 corners by 3 coordinates."""
    random = np.random.default_rng(1)
    sides = triangles[:, 1:] - triangles[:, :1]
    areas = np.linalg.norm(np.cross(sides[:, 0], sides[:, 1]), axis=1)
    chosen = triangles[random.choice(len(triangles), COUNT, p=areas / areas.sum())]
    points: list[list[float]] = np.einsum("nc,ncx->nx", random.dirichlet([1, 1, 1], COUNT), chosen).tolist()
    return points


def main(stl: str, points: str) -> None:
    facet = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attribute", "<u2")])
    triangles = np.fromfile(stl, facet, offset=84)["corners"].astype(np.float64)
    Path(points).write_text(json.dumps(spread(triangles)))


if __name__ == "__main__":
    main(*sys.argv[1:])
