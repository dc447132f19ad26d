"""Shapes from and to build123d."""

import math
import re
import runpy
from pathlib import Path

import build123d as bd
import pytest
from common import EXAMPLES, ROOT, SLIDE, assert_volume, tube

import sweepkit as sk


@pytest.mark.parametrize(("name", "bore"), [("thread", 4 * 16), ("gear", 25 * 10), ("timing_screw", 64 * 50)])
def test_an_example_is_short_and_its_part_can_be_drilled(name: str, bore: float) -> None:
    path = EXAMPLES / f"{name}.py"
    made = runpy.run_path(str(path))
    part, drilled = made["part"], made["drilled"]
    assert len(path.read_text().splitlines()) < 15
    assert isinstance(part, bd.Solid) and part.is_valid and drilled.is_valid and len(drilled.solids()) == 1
    assert part.volume - drilled.volume == pytest.approx(math.pi * bore, rel=0.005)


@pytest.mark.parametrize("page", ["README.md", "crates/python/README.md", "docs/python.md"])
def test_the_examples_of_a_page_run(page: str, tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
    sk.sweep(sk.box((60, 40, 20)), sk.translate("t")).save("blank.step")
    names: dict[str, object] = {}
    exec("".join(re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)), names)
    assert len(list(tmp_path.iterdir())) > 1
    assert all(job.run().report["removed_volume"] > 0 for job in names.values() if isinstance(job, sk.Job))


def test_a_shape_keeps_its_place_and_nothing_is_printed(capfd: pytest.CaptureFixture[str]) -> None:
    with bd.BuildPart() as builder, bd.Locations((0, 7, 0)):
        bd.Box(2, 4, 6)
    for shape in (builder, bd.Pos(0, 7, 0) * bd.Rot(0, 0, 90) * bd.Box(4, 2, 6)):
        solid = sk.sweep(shape, [bd.Pos(0, 0, 0), bd.Pos(20, 0, 0)]).to_build123d()
        assert solid.volume == pytest.approx(22 * 24) and tuple(solid.center()) == pytest.approx((10, 7, 0))
    assert capfd.readouterr().out == ""


def test_a_cut_in_two_is_a_part() -> None:
    part = sk.cut(bd.Box(10, 10, 10), bd.Box(2, 2, 20), sk.translate("20 * t - 10")).to_build123d()
    assert isinstance(part, bd.Part) and [solid.volume for solid in part.solids()] == pytest.approx([400, 400])


def test_a_wire_is_followed_from_its_start_whichever_way_its_edges_run() -> None:
    line, arc = bd.Edge.make_line((0, 0, 0), (20, 0, 0)), bd.Edge.make_tangent_arc((30, 10, 0), (0, -1, 0), (20, 0, 0))
    for wire in (bd.Wire([line, arc]), bd.Wire([arc, line]), bd.Pos(0, 0, 9) * bd.Wire([line, arc])):
        result = sk.sweep(sk.sphere(2), wire)
        assert_volume(result, tube(2, 20 + 5 * math.pi))
        first = result.vertices[result.triangles[result.times.argmin(), 0]]
        assert math.dist(first, tuple(wire @ 0)) == pytest.approx(2, abs=0.02)


def test_a_spline_and_a_function_of_its_points_agree() -> None:
    curve = bd.Spline((0, 0, 0), (20, 5, 0), (40, 0, 8))
    assert_volume(sk.sweep(sk.sphere(2), sk.follow(curve, orientation="along")), tube(2, curve.length))
    assert_volume(sk.sweep(sk.sphere(2), lambda t: curve @ t), tube(2, curve.length))


def test_shapes_of_the_wrong_kind() -> None:
    with pytest.raises(sk.InputError, match="no solid"):
        sk.sweep(bd.Circle(3), SLIDE)
    with pytest.raises(sk.InputError, match="has faces"):
        sk.sweep(sk.sphere(1), bd.Box(1, 1, 1))
    with pytest.raises(sk.InputError):
        sk.sweep(bd.Part(), SLIDE)
