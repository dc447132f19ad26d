"""Bad input gets one of the package's errors, which names the cause."""

import math
import pickle
import random
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pytest
import trimesh
from common import BLOCK, SLIDE, SLOT, pose

import sweepkit as sk

BALL = sk.sphere(2)
CORNERS = np.array([[0, 0, 0], [9, 0, 0], [0, 9, 0], [0, 0, 9]])

FAULTS: dict[str, Callable[[], object]] = {
    r"radius.*\n  \| solid = ": lambda: sk.sweep(sk.sphere(-1), SLIDE),
    "did you mean `clearance`": lambda: sk.Job(solid=BALL, motion=SLIDE, clearence=1).run(),
    "none.step: there is no such file": lambda: sk.sweep("none.step", SLIDE),
    "none.toml: there is no such file": lambda: sk.run("none.toml"),
    "a solid is a path.* int": lambda: sk.sweep(5, SLIDE),
    "a solid is a path.* NoneType": lambda: sk.cut(None, BALL, SLIDE),
    "a motion is a step.* str": lambda: sk.sweep(BALL, "t"),
    "nothing in the motion depends on t": lambda: sk.sweep(BALL, sk.translate(5)),
    "give the function as a step": lambda: sk.translate(lambda t: t),  # type: ignore[arg-type]
    "triangle 0 uses vertex 4": lambda: sk.solid((CORNERS, [[0, 1, 4]])),
    "uses vertex -1": lambda: sk.solid((CORNERS, [[0, 1, -1]])),
    r"the triangles must have the shape \(n, 3\)": lambda: sk.solid((CORNERS, [[0, 1, 2, 3]])),
    "^mesh.ply: ": lambda: sk.sweep((CORNERS, [[0, 1, 2]]), SLIDE),
    "matrix 1 has a scale": lambda: sk.keyframes([pose(), np.diag([2, 2, 2, 1])]),
    "matrix 0 has a mirror": lambda: sk.keyframes([np.diag([-1, 1, 1, 1]), pose()]),
    "transposed": lambda: sk.keyframes([pose(), pose(0, (1, 2, 3)).T]),
    r"must be finite.*\[1, 0\]": lambda: sk.keyframes([(0, 0, 0), (math.nan, 0, 0)]),
    "2 poses, but the times": lambda: sk.keyframes([pose(), pose(9)], [0, 1, 2]),
    "jumps.* t = 0.400000": lambda: sk.sweep(BALL, lambda t: (9 * t + (t > 0.4), 0, 0)),
    "value at t = 0 must be": lambda: sk.sweep(BALL, lambda t: (t, t)),
    "function jumps at t": lambda: sk.sweep(BALL, lambda t: (9 * t + random.Random(t).random(), 0, 0)),
    "cannot be `conservative`": lambda: sk.sweep(BALL, lambda t: (t, 0, 0), conservative=True),
    "`tolerance` must be a positive": lambda: sk.sweep(BALL, lambda t: (t, 0, 0), tolerance=0),
    "^program.nc: line 7: ": lambda: sk.program(SLOT + "G2 X0 R1\n", {1: sk.flat_cutter(4, 9)}, BLOCK),
    "given as a dict": lambda: sk.Job(obstacles=[BALL]),
    "one value for every time": lambda: sk.robot("arm.urdf", {"a": [0, 1], "b": [0]}),
    "`threads`": lambda: sk.sweep(BALL, SLIDE, threads=0),
    "is a mesh": lambda: sk.sweep(trimesh.creation.box((4, 4, 4)), SLIDE).to_step(),
    r"shape \(n, 3\), not \(2,\)": lambda: sk.sweep(BALL, SLIDE).contains([1, 2]),
}


@pytest.mark.parametrize("message", FAULTS)
def test_a_fault_is_named_without_a_word_of_temporary_files(message: str) -> None:
    with pytest.raises(sk.InputError, match=message) as raised:
        FAULTS[message]()
    assert "sweepkit-" not in str(raised.value) and "job.toml" not in str(raised.value)
    assert str(pickle.loads(pickle.dumps(raised.value))) == str(raised.value)


def test_a_file_that_cannot_be_saved_leaves_nothing(tmp_path: Path) -> None:
    far = sk.sweep(sk.sphere(2), sk.translate("1e7 + 20 * t"))
    for name, message in (
        ("a.dxf", "extension chooses"),
        ("no/a.stl", "folder does not"),
        ("a.stl", "single precision"),
    ):
        with pytest.raises(sk.InputError, match=message):
            far.save(tmp_path / name)
    assert not any(tmp_path.iterdir())
