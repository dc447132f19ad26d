"""Poses and functions of t, held against distances that are known in closed form."""

import math
from collections.abc import Callable

import numpy as np
import pytest
from common import SLIDE, assert_volume, pose, tube
from numpy.typing import ArrayLike
from trimesh.transformations import random_rotation_matrix

import sweepkit as sk

BALL = sk.placed(sk.sphere(2), sk.translate(30))


def assert_follows(result: sk.Result, center: Callable[[float], ArrayLike]) -> None:
    """The result is swept by a ball of radius 2 on a path at z = 0, to within the default tolerance."""
    above = np.array([center(t) for t in np.random.default_rng(1).random(200)]) + [0, 0, 2.001]
    beside = np.array([center(t) for t in np.linspace(0, 1, 50)])
    assert np.abs(result.signed_distance(above)).max() < 0.002
    assert np.abs(result.signed_distance(beside) + 2).max() < 0.001


def on_circle(degrees: float) -> ArrayLike:
    return pose(degrees)[:3, 0] * 30


def test_steps_and_their_tables_agree() -> None:
    steps = sk.sweep(BALL, [sk.translate(y=5), sk.inverse(sk.rotate("z", "-90 * t", center=(0, 5, 0)))])
    turn = {"rotate": {"axis": (0, 0, 1), "degrees": "90 * t"}}
    tables = sk.sweep({"sphere": {"radius": 2}}, [{"translate": [30, 0, 0]}, turn, {"translate": [0, 5, 0]}])
    for result in (steps, tables):
        assert_follows(result, lambda t: np.add(on_circle(90 * t), (0, 5, 0)))


def test_paths() -> None:
    assert_volume(sk.sweep(sk.sphere(2), sk.follow([(0, 0, 0), (20, 0, 0), (20, 20, 0)], fillet=10)), tube(2, 35.708))
    helix = sk.follow(helix={"radius": 10, "pitch": 8, "turns": 0.5}, orientation={"locked": (0, 0, 1)})
    assert_volume(sk.sweep(sk.sphere(2), helix), tube(2, math.hypot(10 * math.pi, 4)))


def test_an_array_of_poses_may_have_times_and_an_interpolation() -> None:
    poses = np.array([pose(0), pose(100), pose(200)])
    assert_follows(sk.sweep(BALL, poses), lambda t: on_circle(200 * t))
    result = sk.sweep(sk.sphere(2), sk.keyframes([(0, 0, 0), (10, 0, 0), (10, 30, 0)], [0, 9, 10], "straight"))
    assert result.times[result.vertices[result.triangles][:, :, 1].min(axis=1) > 5].min() > 0.9


def test_any_rotation_of_a_matrix_is_kept() -> None:
    half_turns = [np.diag([1.0, -1, -1, 1]), np.diag([-1.0, 1, -1, 1]), np.diag([-1.0, -1, 1, 1])]
    for turn in [*half_turns, *(random_rotation_matrix(three) for three in np.random.default_rng(2).random((5, 3)))]:
        brick = sk.box(start=(1, 2, 3), end=(2, 4, 7))
        result = sk.Job(body=[{"solid": brick, "motion": [turn, turn]}]).run()
        assert result.to_trimesh().center_mass == pytest.approx(turn[:3, :3] @ [1.5, 3, 5], abs=0.01)


def test_a_function_gives_an_exact_solid_within_the_tolerance() -> None:
    result = sk.sweep(BALL, lambda t: pose(200 * t**2 + 40 * t))
    assert_follows(result, lambda t: on_circle(240 * t))
    exact = result.exact_report()
    assert exact["volume"] == pytest.approx(tube(2, 40 * math.pi), abs=0.001 * exact["area"])
    assert exact["tolerance"] == 0.001


def test_a_function_may_have_a_kink() -> None:
    def corner(t: float) -> ArrayLike:
        return (40 * t, 30 * abs(t - 0.3), 0)

    assert_follows(sk.sweep(sk.sphere(2), corner), corner)


def test_a_function_may_be_undone_among_other_steps() -> None:
    result = sk.sweep(sk.sphere(2), [SLIDE, sk.inverse(lambda t: pose(-60 * t), sk.translate(-30))])
    assert_follows(result, lambda t: pose(60 * t)[:3, 0] * (30 + 20 * t))


def test_a_function_that_is_in_step_with_the_first_samples_is_still_seen() -> None:
    def wave(t: float) -> ArrayLike:
        return (600 * t, math.sin(2 * math.pi * 61 * t), 0)

    post = sk.placed(sk.sphere(1), sk.translate(600 * 30.25 / 61, 9))
    (nearest,) = sk.Job(solid=sk.sphere(2), motion=wave, obstacles={"post": post}).check_obstacles()
    assert nearest["distance"] == pytest.approx(5, abs=0.01)


def test_the_callers_exception_is_passed_on() -> None:
    with pytest.raises(ZeroDivisionError):
        sk.sweep(BALL, lambda t: (1 / t, 0, 0))
