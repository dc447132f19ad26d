"""The volume that a moving solid passes through, and what that leaves of a stock.

>>> import sweepkit as sk
>>> result = sk.sweep(sk.sphere(10), sk.translate("50 * t", 0, 0))
>>> result.save("capsule.step")

Lengths are in millimetres, and the time `t` runs from 0 to 1.
"""

from ._errors import Error, InputError, InternalError, UnsolvedError
from ._job import Job
from ._native import VERSION
from ._result import Result
from ._shapes import (
    ball_cutter,
    box,
    bull_cutter,
    capsule,
    cone,
    cylinder,
    drill,
    ellipsoid,
    extrude,
    flat_cutter,
    revolve,
    sphere,
    tapered_ball,
    torus,
    v_cutter,
)
from ._short import cut, program, robot, run, sweep
from ._solids import placed, solid, tool
from ._steps import follow, inverse, keyframes, rotate, translate

__version__: str = VERSION

__all__ = [
    "Error",
    "InputError",
    "InternalError",
    "Job",
    "Result",
    "UnsolvedError",
    "ball_cutter",
    "box",
    "bull_cutter",
    "capsule",
    "cone",
    "cut",
    "cylinder",
    "drill",
    "ellipsoid",
    "extrude",
    "flat_cutter",
    "follow",
    "inverse",
    "keyframes",
    "placed",
    "program",
    "revolve",
    "robot",
    "rotate",
    "run",
    "solid",
    "sphere",
    "sweep",
    "tapered_ball",
    "tool",
    "torus",
    "translate",
    "v_cutter",
]
