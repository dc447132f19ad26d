"""Turns functions of t into keyframes, as many as keep every point of the solid within a distance of its true place."""

import itertools
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ._errors import InputError
from ._loading import load
from ._poses import as_csv, matrices
from ._steps import Step
from ._tables import Floats, Table

#: The even spans that sampling starts with. A prime, so that they do not beat with a whole number of turns.
FIRST_SPANS = 61
#: Where in each span the keyframes are held against the function. They are uneven for the same reason.
PROBES = np.array([0.21, 0.5, 0.76])
#: The share of the distance that a probe may be off, since the worst place lies between probes.
MARGIN = 0.5
#: The most that the solid turns in one span, as the distance of two rotation matrices. This is about 60°.
WIDEST_TURN = 1.4
#: A function that goes further than the distance in a span of this length jumps there.
SHORTEST_SPAN = 1e-13
#: The limit of the step `keyframes`.
MOST_POSES = 100_000
#: At how many times the solid's distance from the origin is measured.
REACH_SAMPLES = 1021


def count_functions(motion: list[Step]) -> int:
    return sum(1 if callable(step) else count_functions(step.get("inverse", [])) for step in motion)


def sampled(solid: Table, motion: list[Step], distance: float) -> list[Table]:
    """The same motion with no function in it. The functions share `distance`."""
    done: list[Table] = []
    for step in _flattened(motion):
        done.append(
            _keyframes(step, _reach(solid, done), distance / count_functions(motion)) if callable(step) else step
        )
    return done


def _flattened(motion: list[Step]) -> Iterator[Step]:
    """The same motion with no function inside an `inverse`."""
    for step in motion:
        if callable(step) or step.keys() != {"inverse"} or not count_functions([step]):
            yield step
        else:
            for part in reversed(list(_flattened(step["inverse"]))):
                yield _inverted(part) if callable(part) else {"inverse": [part]}


def _inverted(function: Callable[[float], Any]) -> Callable[[float], Any]:
    return lambda t: np.linalg.inv(_evaluated(function, np.array([t]))[0])


def _evaluated(function: Callable[[float], Any], times: Floats) -> Floats:
    # A function may hand out one array again and again.
    poses = [pose.copy() if isinstance(pose, np.ndarray) else pose for pose in map(function, times.tolist())]
    try:
        return matrices(poses, "a motion's values")
    except InputError:
        for t, pose in zip(times, poses, strict=True):
            matrices([pose], f"a motion's value at t = {t:.6g}")
        raise


def _played(solid: Table, motion: list[Table], times: Floats) -> tuple[Floats, Floats]:
    """The kernel's poses of a motion, and the solid's box. A conservative job joins no keyframes."""
    job = load({"conservative": True, "body": [{"solid": solid, "motion": motion}]}, threads=1).native
    poses = np.frombuffer(job.poses(times.astype("<f8").tobytes()), "<f8").reshape(-1, 4, 4)
    return poses, np.frombuffer(job.bounds(), "<f8").reshape(2, 3)


def _reach(solid: Table, motion: list[Table]) -> float:
    """How far the solid gets from the origin."""
    poses, bounds = _played(solid, motion, np.linspace(0, 1, REACH_SAMPLES))
    corners = np.array([[*corner, 1] for corner in itertools.product(*bounds.T)])
    return float(np.linalg.norm(poses[:, :3] @ corners.T, axis=1).max())


def _apart(first: Floats, second: Floats, reach: float) -> Floats:
    """The most that two poses differ at a point within `reach` of the origin."""
    off = first - second
    # The difference of two rotations has two equal singular values and a zero.
    turned = np.linalg.norm(off[:, :3, :3], axis=(1, 2)) / 2**0.5
    apart: Floats = np.linalg.norm(off[:, :3, 3], axis=1) + reach * turned
    return apart


def _check_no_jump(poses_at: Callable[[Floats], Floats], times: Floats, reach: float, distance: float) -> None:
    """Closes in on the fastest place. Across a jump the way does not shrink with the span."""
    while True:
        poses, spans = poses_at(times), np.diff(times)
        ways = _apart(poses[:-1], poses[1:], reach)
        fastest = (ways / spans).argmax()
        if ways[fastest] <= distance:
            return
        if spans[fastest] < SHORTEST_SPAN:
            raise InputError(f"the motion's function jumps at t = {times[fastest]:.6f}")
        times = np.linspace(times[fastest], times[fastest + 1], 3)


def _keyframes(function: Callable[[float], Any], reach: float, distance: float) -> Table:
    """Halves every span in which the keyframes miss the function, until none does."""
    known: dict[float, Floats] = {}

    def poses_at(times: Floats) -> Floats:
        if new := [t for t in times.tolist() if t not in known]:
            known.update(zip(new, _evaluated(function, np.array(new)), strict=True))
        return np.array([known[t] for t in times.tolist()])

    times = np.linspace(0.0, 1.0, FIRST_SPANS + 1)
    while len(times) <= MOST_POSES:
        _check_no_jump(poses_at, times, reach, distance)
        poses, spans = poses_at(times), np.diff(times)
        step = {"keyframes": {"file": as_csv(poses, times), "interpolation": "smooth"}}
        missed = np.linalg.norm(np.diff(poses[:, :3, :3], axis=0), axis=(1, 2)) > WIDEST_TURN
        if not missed.any():
            probes = (times[:-1, None] + spans[:, None] * PROBES).ravel()
            errors = _apart(_played({"sphere": {"radius": reach}}, [step], probes)[0], poses_at(probes), reach)
            missed = errors.reshape(-1, len(PROBES)).max(axis=1) > MARGIN * distance
        if not missed.any():
            return step
        if spans[missed].min() < SHORTEST_SPAN:
            break
        times = np.sort(np.concatenate([times, (times[:-1] + 0.5 * spans)[missed]]))
    raise InputError(
        f"the motion's function cannot be followed within {distance:.1e} mm by {MOST_POSES} poses; "
        "raise the tolerances, or check that it is smooth"
    )
