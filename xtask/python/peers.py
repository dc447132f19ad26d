"""Runs one peer once on a task from `cargo xtask compare`.

Usage: peers.py PEER TASK.json ANSWER.json

The answer has the seconds taken and points of the mesh, or is a string that says why the peer cannot do the job.
"""

import json
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import gpytoolbox
import igl
import lagrange  # noqa: F401 (it registers the type of sweep3d's result)
import numpy as np
import sweep3d
from manifold3d import Manifold, Mesh64, OpType
from numpy.typing import NDArray
from sampling import Floats, spread


@dataclass
class Task:
    job: str
    fineness: int
    points: Floats
    triangles: NDArray[np.int64]
    poses: list[Floats]
    stock: Manifold | None
    folder: Path

    def placed(self, pose: Floats) -> Floats:
        return self.points @ pose[:3, :3].T + pose[:3, 3]


class UnsuitedError(Exception):
    """The peer does not take this kind of job."""


# The seconds that the peer's own work took, and the corners of each triangle.
Result = tuple[float, Floats]


def by_manifold(task: Task) -> Result:
    """Unites the hulls of each two poses in a row, or takes them from the stock."""
    if Manifold.hull_points(task.points).volume() > 1.02 * np.linalg.det(task.points[task.triangles]).sum() / 6:
        raise UnsuitedError("takes only convex solids")
    started = time.perf_counter()
    hulls = [Manifold.hull_points(np.vstack(pair)) for pair in pairwise(map(task.placed, task.poses))]
    operands, operation = (hulls, OpType.Add) if task.stock is None else ([task.stock, *hulls], OpType.Subtract)
    mesh = Manifold.batch_boolean(operands, operation).to_mesh64()
    return time.perf_counter() - started, np.asarray(mesh.vert_properties)[np.asarray(mesh.tri_verts)]


def by_libigl(task: Task) -> Result:
    started = time.perf_counter()
    points, triangles = igl.swept_volume(task.points, task.triangles, task.poses, grid_res=50 * task.fineness)
    return time.perf_counter() - started, points[triangles]


def by_gpytoolbox(task: Task) -> Result:
    started = time.perf_counter()
    points, triangles = gpytoolbox.swept_volume(
        task.points, task.triangles, transformations=task.poses, eps=2 / task.fineness
    )
    return time.perf_counter() - started, points[triangles]


# sweep3d's thresholds suit a model of about unit size, so its unit is this many millimetres.
UNIT = 100.0

# The jobs whose solid it has a formula for: a steady turn about an axis by so many degrees, then a steady shift.
STEADY: dict[str, tuple[list[float], float, list[float]]] = {
    "capsule-screw": ([0, 0, 1], 500, [0, 0, 80]),
    "capsule-somersault": ([0, 1, 0.1], 360, [70, 6, 0]),
    "ring-flipping": ([0, 1, 0], 180, [60, 5, 4]),
}


def implicit_sweep(task: Task) -> dict[str, object]:
    """The solid at its first pose, and the motion that takes a point of space back to there."""
    axis, degrees, shift = STEADY[task.job]
    start, end = ((task.poses[0] @ [0, 0, z, 1] / UNIT)[:3].tolist() for z in (-12, 12))
    capsule = {"type": "capsule", "start": start, "end": end, "radius": 6 / UNIT}
    ring = {"type": "torus", "center": [0, 0, 0], "major_radius": 15 / UNIT, "minor_radius": 5 / UNIT}
    unit_axis = (np.array(axis) / np.linalg.norm(axis)).tolist()
    back = [
        {"type": "translation", "vector": [-part / UNIT for part in shift]},
        {"type": "rotation", "center": [0, 0, 0], "axis": unit_axis, "angle": -degrees},
    ]
    solid = ring if task.job.startswith("ring") else capsule
    return {"type": "sweep", "dimension": 3, "primitive": solid, "transform": {"type": "compose", "transforms": back}}


def by_sweep3d(task: Task) -> Result:
    if task.job not in STEADY:
        raise UnsuitedError("takes only implicit solids in steady motion")
    reach = np.vstack([task.placed(pose) for pose in task.poses]) / UNIT
    # Unequal margins keep the grid off the solid's planes of symmetry.
    low, high = reach.min(axis=0) - 0.029, reach.max(axis=0) + 0.038
    settings = {
        "grid": {"resolution": [4, 4, 4], "bbox_min": low.tolist(), "bbox_max": high.tolist()},
        "parameters": {"epsilon_env": 2e-3 / task.fineness**2, "epsilon_sil": 5e-3 / task.fineness},
    }
    sweep_file, settings_file = task.folder / "sweep.json", task.folder / "settings.json"
    sweep_file.write_text(json.dumps(implicit_sweep(task)))
    settings_file.write_text(json.dumps(settings))
    started = time.perf_counter()
    mesh = sweep3d.generalized_sweep_from_config(sweep_file, settings_file).sweep_surface
    seconds = time.perf_counter() - started
    polygons = map(mesh.get_facet_vertices, range(mesh.num_facets))
    triangles = [(polygon[0], *side) for polygon in polygons for side in pairwise(polygon[1:])]
    return seconds, UNIT * np.asarray(mesh.vertices)[np.array(triangles)]


PEERS: dict[str, Callable[[Task], Result]] = {
    "manifold": by_manifold,
    "sweep3d": by_sweep3d,
    "gpytoolbox": by_gpytoolbox,
    "libigl": by_libigl,
}


def main(peer: str, task_file: str, answer_file: str) -> None:
    given, answer = json.loads(Path(task_file).read_text()), Path(answer_file)
    points, triangles = map(np.array, given["body"])
    stock = given["stock"] and Manifold(Mesh64(np.array(given["stock"][0]), np.array(given["stock"][1], np.uint64)))
    task = Task(
        given["job"], given["fineness"], points, triangles, list(np.array(given["poses"])), stock, answer.parent
    )
    try:
        if stock is not None and peer != "manifold":
            raise UnsuitedError("cuts no stock")
        seconds, mesh = PEERS[peer](task)
        answer.write_text(json.dumps({"seconds": seconds, "points": spread(mesh)}))
    except UnsuitedError as reason:
        answer.write_text(json.dumps(str(reason)))


if __name__ == "__main__":
    main(*sys.argv[1:])
