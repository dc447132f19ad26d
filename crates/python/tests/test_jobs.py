"""Every kind of job and of solid."""

import json
import math
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import trimesh
from common import BLOCK, DATA, ROOT, SLIDE, SLOT, assert_volume, tube

import sweepkit as sk

COMMAND = Path(sys.executable).with_name("sweepkit")
CONE = math.pi * 4 * 2 / 3

BUILT_INS = [
    (sk.sphere(2), tube(2, 0)),
    (sk.capsule(2, 10), tube(2, 6)),
    (sk.ellipsoid([1, 2, 3]), 8 * math.pi),
    (sk.torus(5, 1), 10 * math.pi**2),
    (sk.box((1, 2, 3)), 6),
    (sk.box(start=(1, 1, 1), end=(2, 3, 4)), 6),
    (sk.cylinder(2, 5), 20 * math.pi),
    (sk.cone(2, 0, 2), CONE),
    (sk.revolve(np.array([[1, 0], [2, 0], [2, 3], [1, 3]])), 9 * math.pi),
    (sk.extrude([(0, 0), (9, 0), (0, 9)], 2, holes=[[(1, 1), (3, 1), (1, 3)]]), 77),
    (sk.flat_cutter(4, 5), 20 * math.pi),
    (sk.ball_cutter(4, 5), tube(2, 3) - tube(2, 0) / 2),
    (sk.bull_cutter(4, 1, 5), 20 * math.pi - 2 * math.pi * (1.5 - math.pi / 4 - 1 / 3)),
    (sk.v_cutter(4, 90, 5), 12 * math.pi + CONE),
    (sk.drill(4, 5, degrees=90), 12 * math.pi + CONE),
    # A cap of a unit ball that is 0.5 high, a frustum from there to the radius 2, and the shank.
    (sk.tapered_ball(2, 30, 4, 5), math.pi * (5 / 24 + 3**0.5 * (8 - 0.75**1.5) / 3 + 4 * (6 - 2 * 3**0.5))),
]


@pytest.mark.parametrize(("solid", "volume"), BUILT_INS, ids=lambda case: str(case)[:20])
def test_a_built_in_at_rest_has_its_volume(solid: object, volume: float) -> None:
    assert_volume(sk.Job(body=[{"solid": solid}], mesh_tolerance=0.003).run(), volume, 0.003)


def test_every_built_in_of_the_job_file_has_a_function() -> None:
    listed = re.findall(r"^\| `(\w+) = ", (ROOT / "docs/job-file.md").read_text().split("### Meshes")[0], re.MULTILINE)
    assert set(listed) == {kind for solid, _ in BUILT_INS for kind in solid}


def test_a_mesh_is_a_solid_in_each_of_its_forms(tmp_path: Path) -> None:
    cube = trimesh.creation.box((4, 4, 4))
    cube.export(tmp_path / "cube.stl")
    arrays = (cube.vertices, cube.faces)
    in_metres = sk.solid((cube.vertices / 1000, cube.faces), unit="m")
    at_rest = sk.Job(body=[{"solid": arrays}]).run()
    for solid in (cube, arrays, [array.tolist() for array in arrays], in_metres, tmp_path / "cube.stl", at_rest):
        assert_volume(sk.sweep(solid, SLIDE), 16 * 24)


def test_a_path_is_taken_from_the_folder_in_which_the_job_was_made(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(DATA / "solids")
    job = sk.Job(solid="ball.step", motion=SLIDE, mesh_tolerance=0.1)
    monkeypatch.chdir(DATA)
    assert_volume(job.run(), tube(10, 20), 0.1)


def test_a_cut_with_a_pattern_and_a_clearance() -> None:
    ball, across = sk.sphere(1), sk.translate(10, "30 * t - 5")
    result = sk.cut(BLOCK, ball, across, clearance=1, pattern={"count": 2, "step": (20, 0, 0)})
    assert result.report["removed_volume"] == pytest.approx(math.pi * 4 * 20, rel=0.01)
    assert set(result.sources["kind"]) == {"stock", "face"}
    assert (np.isnan(result.times) == (result.sources["kind"] == "stock")).all()


def test_a_program_names_its_lines_and_its_crashes() -> None:
    shares: list[float | None] = []
    tools = {1: sk.tool(sk.flat_cutter(4, 1.5), holder=(4, 10))}
    result = sk.program(SLOT, tools, BLOCK, progress=lambda _, share: shares.append(share))
    assert [(crash["kind"], crash["line"]) for crash in result.report["crashes"]] == [("holder", 5)]
    result = sk.program(SLOT.encode(), {1: sk.flat_cutter(4, 10)}, BLOCK, design=BLOCK)
    assert result.report["removed_volume"] == pytest.approx(4 * 2 * 40, rel=0.01)
    assert result.report["gouge"]["depth"] == pytest.approx(2, abs=0.02)
    assert set(result.sources[["kind", "line", "tool"]].tolist()) == {("stock", -1, -1), ("move", 5, 1)}
    assert any(share is not None and 0 < share <= 1 for share in shares)


def test_a_robot_from_columns(tmp_path: Path) -> None:
    (tmp_path / "slide.urdf").write_text("""<robot name="slide"><link name="base"/>
        <link name="sled"><collision><geometry><box size="0.1 0.1 0.1"/></geometry></collision></link>
        <joint name="rail" type="prismatic"><parent link="base"/><child link="sled"/><axis xyz="1 0 0"/>
        <limit lower="0" upper="1" effort="1" velocity="1"/></joint></robot>""")
    result = sk.robot(
        tmp_path / "slide.urdf",
        {"time": [10, 14], "rail": np.array([0, 0.4])},
        payload={"sled": sk.box(start=(-50, -50, 40), end=(50, 50, 100))},
        obstacles={'the "wall"': sk.box(start=(250, -9, -9), end=(260, 9, 9))},
    )
    assert_volume(result, 500 * 100 * 150, 0.2)
    (wall,) = result.report["obstacles"]
    assert (wall["name"], wall["contact"], wall["log_time"]) == ('the "wall"', True, pytest.approx(12, abs=0.01))
    assert len(result.bodies) == 2 and "sled" in result.bodies[0]


def test_obstacles_alone() -> None:
    job = sk.Job(solid=sk.sphere(2), motion=SLIDE, obstacles={"post": sk.placed(sk.sphere(1), sk.translate(5, 7))})
    assert [one["distance"] for one in job.check_obstacles()] == [pytest.approx(4, abs=0.01)]


def test_the_command_and_both_kinds_of_job_give_the_same_bytes(tmp_path: Path) -> None:
    job = sk.Job(name="job", solid=sk.sphere(2), motion=np.array([[0, 0, 0], [20, 0, 0]]))
    path, names = job.write(tmp_path), [f"out.{kind}" for kind in ("step", "stl", "obj", "glb", "3mf", "html")]
    outputs = [f"--output={name}" for name in names]
    subprocess.run([COMMAND, "sweep", path, *outputs, "--report=out.json"], cwd=tmp_path, check=True)
    for result in (sk.run(job), sk.run(path)):
        assert result.exact_report() == json.loads((tmp_path / "out.json").read_text())
        for name in names:
            result.save(tmp_path / f"own-{name}")
            assert (tmp_path / f"own-{name}").read_bytes() == (tmp_path / name).read_bytes(), name


def test_the_command_has_its_version_and_its_status(tmp_path: Path) -> None:
    assert subprocess.check_output([COMMAND, "--version"], text=True) == f"sweepkit {sk.__version__}\n"
    (job := tmp_path / "job.toml").write_text("solid.sphere = { radios = 1 }\n")
    ended = subprocess.run([COMMAND, "sweep", job], capture_output=True, text=True)
    with pytest.raises(sk.InputError) as raised:
        sk.run(job)
    assert (ended.returncode, ended.stderr) == (2, f"error: {raised.value}\n")
    assert (raised.value.file, raised.value.line) == (str(job), 1)
