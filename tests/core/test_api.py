import subprocess
import sys

import checks
import numpy as np
import pytest
from generators import hand, shapes
from linelift import core
from linelift.core import Cancelled, InputError, Settings, solve_drawing, solve_strokes, solve_wireframe, upright_pose

BLOCK = shapes.l_block().seen_from()
JOBS = {
    "strokes": lambda **more: solve_strokes(hand.sketch(BLOCK, hand.HANDS["steady"], 0), **more),
    "drawing": lambda **more: solve_drawing(BLOCK.points[:, :2], BLOCK.edges, **more),
    "wireframe": lambda **more: solve_wireframe(BLOCK.points, BLOCK.edges, **more),
}


def test_core_imports_no_blender_module():
    program = """
import importlib, pkgutil, sys
sys.modules.update(bpy=None, bmesh=None, mathutils=None)  # importing them now fails
import linelift.core as core
names = [each.name for each in pkgutil.walk_packages(core.__path__, "linelift.core.") if "__main__" not in each.name]
print(len([importlib.import_module(name) for name in names]))
"""
    run = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=False)
    assert run.returncode == 0, run.stderr
    assert int(run.stdout) > 50


def test_every_public_name_exists():
    assert all(getattr(core, name).__doc__ for name in core.__all__)


@pytest.mark.parametrize("job", JOBS)
def test_each_input_gives_a_closed_solid_of_whole_faces(job):
    result = JOBS[job]()
    assert result.status == "ok"
    assert sorted(map(len, result.readings[0].polygons)) == [4] * 6 + [6] * 2
    assert checks.solid_volume(result.readings[0]) == pytest.approx(BLOCK.volume, rel=0.08)


@pytest.mark.parametrize("job", JOBS)
def test_progress_rises_to_one(job):
    seen = []
    JOBS[job](progress=lambda fraction, stage: seen.append(fraction))
    assert seen == sorted(seen) and seen[-1] == 1 and len(set(seen)) > 2


@pytest.mark.parametrize("job", JOBS)
def test_work_can_be_cancelled(job):
    def stop(fraction, stage):
        if fraction > 0:
            raise Cancelled

    with pytest.raises(Cancelled):
        JOBS[job](progress=stop)


@pytest.mark.parametrize("job", JOBS)
def test_same_input_same_result(job):
    one, other = JOBS[job]().readings[0], JOBS[job]().readings[0]
    assert one.polygons == other.polygons and (one.vertices == other.vertices).all()


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: solve_strokes([[(0, 0), (1, 1)], [(0, 0), (np.nan, 1)]]), "stroke 1: point 1"),
        (lambda: solve_strokes([[(0, 0, 0), (1, 1, 1)]]), r"stroke 0 must have the shape \(n, 2\)"),
        (lambda: solve_strokes([[(0, 0), (1, 1)]], hidden=[]), "0 flags for 1 strokes"),
        (lambda: solve_drawing([(0, 0), (1, 1)], [(0, 1), (1, 2)]), r"edge 1 joins \[1, 2\]"),
        (lambda: solve_drawing([(0, 0), (1, 1)], [(0.5, 1)]), "edges must be integers"),
        (lambda: solve_wireframe([(0, 0, 0), (1, np.inf, 0)], [(0, 1)]), "points: point 1"),
        (lambda: solve_wireframe("box", []), "array of numbers"),
        (lambda: solve_wireframe(BLOCK.points, BLOCK.edges, known_faces=[(0, 1, 1)]), "known face 0"),
        (lambda: Settings(tidy=-1), "tidy must be a number from 0 to 3"),
        (lambda: Settings(kind="blob"), "kind must be one of auto"),
    ],
)
def test_bad_input_names_cause_and_place(call, cause):
    with pytest.raises(InputError, match=cause):
        call()


@pytest.mark.parametrize(
    "call",
    [
        lambda: solve_strokes([]),
        lambda: solve_strokes([[], [(1, 1)], [(2, 2), (2, 2)]]),
        lambda: solve_drawing([], []),
        lambda: solve_drawing([(1, 1), (1, 1)], [(0, 1)]),
        lambda: solve_wireframe([(1, 1, 1)], [(0, 0)]),
    ],
)
def test_no_lines_is_a_failed_result(call):
    result = call()
    assert (result.status, result.readings, result.messages[0].level) == ("failed", [], "error")


def test_failure_points_at_the_open_ends():
    result = solve_wireframe(BLOCK.points, BLOCK.edges[:3])
    assert checks.message(result, "no-faces").places == pytest.approx(BLOCK.points[[0, 3]])


def test_upright_pose_stands_the_solid_on_the_ground():
    reading = JOBS["drawing"]().readings[0]
    pose = upright_pose(reading)
    standing = reading.vertices @ pose[:3, :3].T + pose[:3, 3]
    assert np.linalg.det(pose) == pytest.approx(1)
    assert standing.min(axis=0) == pytest.approx([-1.5, -0.75, 0], abs=1e-6)
    assert standing.max(axis=0) == pytest.approx([1.5, 0.75, 2.2], abs=1e-6)
