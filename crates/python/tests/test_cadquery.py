"""Shapes from and to CadQuery."""

import math

import cadquery as cq
import pytest
from common import SLIDE, assert_volume, tube

import sweepkit as sk


def test_a_groove_can_be_drilled(capfd: pytest.CaptureFixture[str]) -> None:
    path = cq.Workplane().workplane(offset=5).moveTo(-30, 0).lineTo(30, 0)
    grooved = sk.cut(cq.Workplane().box(40, 20, 10), cq.Workplane().sphere(3), path).to_cadquery()
    drilled = grooved.faces("<Z").workplane().center(0, 7).hole(2).val()
    assert drilled.isValid() and drilled.Volume() == pytest.approx(8000 - math.pi * (4.5 * 40 + 10), rel=1e-5)
    assert capfd.readouterr().out == ""


def test_shapes_and_assemblies_keep_their_places() -> None:
    cube = cq.Solid.makeBox(2, 2, 2)
    both = cq.Assembly().add(cube).add(cube, loc=cq.Location((0, 9, 0)))
    assert_volume(sk.sweep(cube, SLIDE), 88)
    result = sk.sweep(both, SLIDE)
    assert_volume(result, 176)
    assert result.contains([(5, 1, 1), (5, 5, 1), (5, 10, 1)]).tolist() == [True, False, True]


def test_wires_and_locations_are_motions() -> None:
    helix = cq.Wire.makeHelix(pitch=10, height=5, radius=10)
    assert_volume(sk.sweep(sk.sphere(2), helix), tube(2, math.hypot(10 * math.pi, 5)))
    ball = cq.Workplane().center(20, 0).sphere(2)
    result = sk.sweep(ball, lambda t: cq.Location((0, 0, 0), (0, 0, 1), 90 * t))
    assert_volume(result, tube(2, 10 * math.pi))
    assert result.contains([(0, 20, 0), (0, -20, 0)]).tolist() == [True, False]
