"""What a result gives, and how it travels."""

import html
import math
import multiprocessing
import pickle
import re
import shutil
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from common import DATA, EXAMPLES, SLIDE, assert_volume, tube

import sweepkit as sk

LONG_JOB = sk.Job(solid=sk.torus(15, 5), motion=[sk.rotate("x", "7200 * t"), sk.translate("300 * t")])


@pytest.fixture(scope="module")
def capsule() -> sk.Result:
    return sk.sweep(sk.sphere(2), SLIDE, name='<b>"a"</b>')


def test_the_arrays_lie_on_the_surface_and_know_their_time(capsule: sk.Result) -> None:
    middles = capsule.vertices[capsule.triangles].mean(axis=1)
    centers = np.outer(20 * capsule.times, [1, 0, 0])
    assert np.abs(np.linalg.norm(middles - centers, axis=1) - 2).max() < 0.01
    assert set(capsule.sources[["kind", "body", "line"]].tolist()) == {("face", 0, -1)}
    assert len(np.unique(capsule.triangles)) == len(capsule.vertices)
    mesh = capsule.to_trimesh()
    assert mesh.is_volume and mesh.volume == pytest.approx(tube(2, 20), abs=0.01 * mesh.area)


def test_points_keep_their_shape(capsule: sk.Result) -> None:
    points = np.random.default_rng(3).uniform([-5, -4, -4], [25, 4, 4], (20, 30, 3))[:, ::2]
    expected = np.linalg.norm(points - np.clip(points, 0, [20, 0, 0]), axis=-1) - 2
    assert capsule.signed_distance(points) == pytest.approx(expected, abs=0.001)
    assert (capsule.contains(points) == (expected < 0)).all()
    assert capsule.contains((1, 0, 0)) and capsule.contains(np.empty((0, 3))).shape == (0,)


def test_jupyter_gets_the_page_in_a_frame(capsule: sk.Result) -> None:
    frame = re.fullmatch(r'<iframe [^<>]* srcdoc="([^"<>]*)"></iframe>', capsule._repr_html_())
    assert frame and html.unescape(frame[1]) == capsule.to_html() and "<b>" not in capsule.to_html()


def test_an_unpickled_result_does_all_that_the_first_did() -> None:
    first = pickle.loads(pickle.dumps(sk.Job(solid=sk.sphere(2), motion=lambda t: (20 * t, 0, 0)))).run()
    second = pickle.loads(pickle.dumps(first))
    assert_volume(second, tube(2, 20))
    assert (second.vertices == first.vertices).all() and (second.sources == first.sources).all()
    assert second.to_step() == first.to_step() and second.signed_distance([0, 5, 0]) == pytest.approx(3)


def test_an_unpickled_result_keeps_its_mesh_and_refuses_changed_files(tmp_path: Path) -> None:
    path = shutil.copy(DATA / "solids/ball.step", tmp_path)
    result = pickle.loads(pickle.dumps(sk.sweep(path, SLIDE, mesh_tolerance=0.1)))
    shutil.copy(DATA / "solids/block.step", path)
    result.save(tmp_path / "out.stl")
    assert (tmp_path / "out.stl").stat().st_size == 84 + 50 * len(result.triangles)
    with pytest.raises(sk.InputError, match="ball.step: the file has changed"):
        result.to_step()
    with pytest.raises(sk.InputError, match="an input of the job"):
        result.save(path)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
def test_a_pool_of_processes_after_work_in_the_parent(capsule: sk.Result, method: str) -> None:
    with ProcessPoolExecutor(1, multiprocessing.get_context(method)) as pool:
        good, bad = (pool.submit(sk.run, sk.Job(solid=sk.sphere(radius), motion=SLIDE)) for radius in (2, -2))
        assert (good.result(60).vertices == capsule.vertices).all()
        assert isinstance(bad.exception(60), sk.InputError)


def test_the_search_on_dask_finds_the_diagonal() -> None:
    said = subprocess.check_output([sys.executable, EXAMPLES / "door_gap.py"], text=True, timeout=300)
    assert float(said.split()[-2]) == pytest.approx(math.hypot(80, 20) - 80, abs=0.06)


def test_another_thread_runs_meanwhile_and_ctrl_c_stops_the_work() -> None:
    started, stages = threading.Event(), []

    def interrupt() -> None:
        started.wait()
        time.sleep(0.02)
        signal.raise_signal(signal.SIGINT)

    def progress(stage: str, _: float | None) -> None:
        stages.append(stage)
        started.set()

    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        LONG_JOB.run(progress=progress, threads=1)
    signal.signal(signal.SIGINT, earlier)
    assert stages[0] == "finding the envelope" and "checking" not in stages


def test_a_result_is_still_of_use_after_its_exact_solid_was_interrupted() -> None:
    def refuse(stage: str, share: float | None) -> None:
        raise TimeoutError

    result = sk.sweep(sk.sphere(2), SLIDE)
    with pytest.raises(TimeoutError):
        result.to_step(progress=refuse)
    assert result.exact_report()["volume"] == pytest.approx(tube(2, 20))
