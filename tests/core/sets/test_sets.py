import json
import struct
from dataclasses import replace

import checks
import numpy as np
import pytest
from generators import pictures, sets
from generators.props import PROPS, arc, block, rod, turned
from hypothesis import given, settings
from hypothesis import strategies as st
from linelift.core import Camera, solve_strokes, upright_pose
from linelift.core.api import solve_linework
from linelift.core.formats import format_glb, format_json, format_obj
from linelift.core.meshing.objects import split_assemblies
from linelift.core.model import Linework
from linelift.core.sketch.job import Solver
from manifold3d import Manifold
from scipy.spatial.transform import Rotation

CUBES = [
    block(2, 2, 0, 2),
    block(2, 2, 0, 2).rotate((0, 0, 20)).translate((0.6, 3.4, 0)),
    block(1, 1, 0, 1, (3.5, -0.6)),
]


def on_stage(scene, strokes, there=0):
    linework = Linework(strokes, [False] * len(strokes), [1.0] * len(strokes))
    return solve_linework(linework, stage=scene.stage(there))


def standing(result):
    """The bounds (t, 2, 3) of the things, the tallest first, in units of its height."""
    reading = result.readings[0]
    pose = upright_pose(reading)
    points = [each.vertices @ pose[:3, :3].T + pose[:3, 3] for each in split_assemblies(reading)]
    found = np.array(sorted(([each.min(axis=0), each.max(axis=0)] for each in points), key=lambda each: -each[1][2]))
    return found / found[0, 1, 2]


@pytest.mark.parametrize("view", ["orthographic", "two-point", "three-point"])
def test_things_on_paper_share_a_camera_and_a_floor(view):
    result = solve_strokes(sets.Set(CUBES, *pictures.view(view, 1)).strokes())
    assert result.status == "ok" and len(result.readings[0].cameras) == 3
    assert np.ptp([each.matrix for each in result.readings[0].cameras], axis=0).max() < 1e-5
    assert standing(result)[..., 2] == pytest.approx(np.array([(0, 1), (0, 1), (0, 0.5)]), abs=0.03)


def test_a_box_before_another_is_not_joined_to_it():
    scene = sets.Set(
        [block(2, 1, 0, 2), block(2, 2, 0, 1.5).rotate((0, 0, 12)).translate((-0.3, 2.2, 0))],
        *pictures.view("orthographic", 1),
    )
    assert standing(solve_strokes(scene.strokes()))[..., 2] == pytest.approx(np.array([(0, 1), (0, 0.75)]), abs=0.01)


def test_a_thing_that_is_parted_from_what_it_touches_is_doubted():
    touching = block(2, 1, 0, 2) + block(2, 2, 0, 1.5).rotate((0, 0, 12)).translate((-0.3, 1.7, 0))
    strokes, outcomes = pictures.ruled(touching, *pictures.view("orthographic", 1)), []

    class MisreadingTheWhole(Solver):
        def solve(self, *arguments):
            outcomes.append(outcome := super().solve(*arguments))
            return outcome if outcomes[1:] else replace(outcome, cost=3, sound=False, complete=False)

    result = solve_linework(
        Linework(strokes, [False] * len(strokes), [1.0] * len(strokes)), solver=MisreadingTheWhole()
    )
    assert result.status == "doubtful" and len(checks.message(result, "parted").places) == 1


def test_doodles_from_unrelated_views_keep_their_own_cameras():
    views = [pictures.view("isometric"), pictures.view("oblique"), pictures.view("three-point", 3)]
    tilted = np.array([(0.9, 0.436), (-0.436, 0.9)])
    drawings = [pictures.ruled(PROPS["table"](), *each) for each in views]
    strokes = [
        line @ (tilted if n == 2 else np.eye(2)) + (2 * n, 0) for n, each in enumerate(drawings) for line in each
    ]
    reading = solve_strokes(strokes).readings[0]
    assert not len(reading.up) and {each.projection for each in reading.cameras} >= {"orthographic", "oblique"}


@pytest.mark.parametrize(("seed", "view"), [(None, "orthographic"), (1, "three-point")])
def test_a_known_camera_puts_each_thing_in_its_place(seed, view):
    scene = sets.Set([*CUBES, rod(0.5, 2, 3, (0.1, -0.2))], *pictures.view(view, 1))
    assert scene.misses(on_stage(scene, scene.strokes(seed)).readings[0]).max() < 0.02


def test_a_mesh_that_is_there_hides_ink():
    scene = sets.Set([block(2, 1, 0, 2), block(2, 2, 0, 1.5, (-0.3, 1.9))], *pictures.view("three-point", 1))
    assert scene.hidden_by[1, 0] > 0.15
    result = on_stage(scene, scene.strokes(only=1), there=1)
    assert result.status == "ok" and scene.misses(result.readings[0])[1] < 0.01


def room_with_a_box(yaw, box):
    """From within, at eye level. Its near ends are not drawn."""
    walls = (0.2, 0.2) if yaw == 0 else (0.2, 0)
    room = Manifold.cube((8 + sum(walls), 8.2, 3.2)).translate((-4.2, -4, -0.2)) - block(8, 9, 0, 9, (0, -0.5))
    turn = Rotation.from_euler("zx", [-yaw, -90], degrees=True).as_matrix()
    lines = sets.Set([room, box], turn, Camera(np.array([0.02, 0.08]), 1.6), 0.26).strokes()
    return [each for each in lines if each[:, 1].max() > -0.15]


@pytest.mark.parametrize(("yaw", "at"), [(0, (2.6, 2.0)), (40, (-0.5, 2.2))])
def test_a_room_seen_from_inside_bears_what_is_in_it(yaw, at):
    room, thing = standing(solve_strokes(room_with_a_box(yaw, block(1.2, 1.2, 0, 0.9, at))))
    middle = thing.mean(axis=0)[:2]
    assert (room[0, :2] < middle).all() and (middle < room[1, :2]).all()
    assert 0 < thing[0, 2] < 0.1 and thing[1, 2] == pytest.approx(0.32, abs=0.05)


def test_a_cutaway_room_bears_a_turned_table():
    room = Manifold.cube((8, 8, 4)).translate((-4, -4, -0.2)) - block(8, 8, 0, 9, (0.2, -0.2))
    turn = Rotation.from_euler("zx", [-40, -62], degrees=True).as_matrix()
    scene = sets.Set([room, PROPS["table"]().rotate((0, 0, 18)).translate((1, -1.5, 0))], turn, Camera(convergence=0.3))
    assert standing(solve_strokes(scene.strokes()))[..., 2] == pytest.approx(
        np.array([(0, 4), (0.2, 1.9)]) / 4, abs=0.03
    )


def test_a_street_at_eye_level_stands_on_one_floor():
    things = [block(4, 4, 0, 7), block(1.2, 1.2, 0, 1.2, (-0.5, -3.5)), block(3, 3, 0, 4, (6, 0))]
    turn = pictures.view("two-point", 1)[0]
    result = solve_strokes(sets.Set(things, turn, Camera(np.array([0, -0.05]), 0.7)).strokes())
    assert standing(result)[..., 2] == pytest.approx(np.array([(0, 7), (0, 4), (0, 1.2)]) / 7, abs=0.06)


def test_a_bare_outline_among_pictures_is_read_from_their_camera():
    ball = turned(*arc(0.8, 0.8, -90, 90), at=(-7, -7))
    result = solve_strokes(sets.Set([*CUBES[::2], ball], *pictures.view("orthographic", 1)).strokes())
    assert len(result.readings[0].up) and "flat" not in [each.code for each in result.messages]


def test_a_front_whose_depth_has_no_freedom_left_is_read():
    ball = turned(*arc(0.8, 0.8, -90, 90), at=(-4, -3))
    assert solve_strokes(sets.Set([*CUBES[::2], ball], *pictures.view("three-point", 1)).strokes()).readings[0].closed


def test_the_formats_keep_the_things_apart():
    result = solve_strokes(sets.Set(CUBES, *pictures.view("orthographic", 1)).strokes())
    glb = format_glb(result.readings[0])
    assert len(json.loads(glb[20 : 20 + struct.unpack("<I", glb[12:16])[0]])["scenes"][0]["nodes"]) == 3
    assert format_obj(result.readings[0]).count("\no thing-") == 3
    record = json.loads(format_json(result, 0, [upright_pose(each) for each in result.readings]))
    assert record["up"] == pytest.approx([0, 0, 1], abs=1e-6)


@settings(max_examples=3, deadline=None, derandomize=True)
@given(st.floats(0.01, 100), st.floats(-50, 50), st.randoms(use_true_random=False))
def test_moving_scaling_and_reordering_change_nothing(scale, shift, random):
    strokes = sets.Set(CUBES[1:], *pictures.view("three-point", 1)).strokes()
    others = random.sample([scale * each + shift for each in strokes], len(strokes))
    assert standing(solve_strokes(others)) == pytest.approx(standing(solve_strokes(strokes)), abs=1e-3)
