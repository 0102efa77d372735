"""A setting holds or says that it had no part, and each reading gives its camera."""

import json

import checks
import numpy as np
import pytest
from generators import doodles, hand, shapes
from generators.figures import visible_lines
from linelift.core import Camera, Settings, solve_drawing, solve_strokes
from linelift.core.cli import main

CYLINDER = doodles.doodle("cylinder", 1)
BLOCK = shapes.l_block().seen_from()


def test_tidy_0_holds_without_hidden_lines():
    strokes = hand.sketch(visible_lines(BLOCK), hand.HANDS["steady"], 0)
    tidied, plain = (solve_strokes(strokes, Settings(tidy=tidy)).readings[0] for tidy in (1, 0))
    assert np.abs(checks.corner_cosines(tidied)).max() < 1e-6 < 1e-3 < np.abs(checks.corner_cosines(plain)).max()


@pytest.mark.parametrize("projection", ["orthographic", "oblique", "perspective"])
def test_a_freehand_cylinder_is_seen_in_the_chosen_projection(projection):
    assert solve_strokes(CYLINDER, Settings(projection=projection)).readings[0].camera.projection == projection


def test_a_freehand_cylinder_can_be_left_open():
    reading = solve_strokes(CYLINDER, Settings(hidden="leave-open")).readings[0]
    assert not reading.closed and len(reading.faces) == 2


def test_a_freehand_cylinder_is_judged_by_the_chosen_sloppiness():
    assert solve_strokes(CYLINDER, Settings(sloppiness=0.15)).status == "ok"
    assert solve_strokes(CYLINDER, Settings(sloppiness=0.005)).status != "ok"


@pytest.mark.parametrize("setting", [{"tidy": 2.0}, {"depth": "convex"}, {"completion": "varley"}], ids=str)
def test_a_setting_that_had_no_part_says_so(setting):
    assert next(iter(setting)) in checks.message(solve_strokes(CYLINDER, Settings(**setting)), "unused-setting").text


def test_a_chosen_method_is_what_runs():
    lines = visible_lines(shapes.box().seen_from())
    result = solve_strokes(hand.sketch(lines, hand.HANDS["loose"], 0), Settings(completion="varley", depth="convex"))
    assert result.readings[0].closed and "unused-setting" not in checks.codes(result)


def seen(camera):
    shape = shapes.l_block().seen_from(0, 0) if camera.shear.any() else BLOCK
    return camera.project(shape.points)[:, :2] * 30 + (100, -40)


def through(matrix, vertices):
    image = np.column_stack([vertices, np.ones(len(vertices))]) @ np.transpose(matrix)
    return image[:, :2] / image[:, 2:]


CAMERAS = [Camera(), Camera(np.array([0.35, 0.35])), Camera(convergence=0.1)]


@pytest.mark.parametrize("camera", CAMERAS, ids=lambda each: each.projection)
def test_a_readings_camera_takes_its_vertices_to_the_drawing(camera):
    reading = solve_drawing(seen(camera), BLOCK.edges).readings[0]
    assert reading.camera.projection == camera.projection
    assert through(reading.camera.matrix, reading.vertices) == pytest.approx(seen(camera)[reading.sources], abs=0.01)


@pytest.mark.parametrize("placement", ["view", "upright"])
def test_the_json_camera_holds_wherever_the_solid_is_placed(placement, tmp_path):
    points = seen(CAMERAS[2])
    records = [f"v {x} {y} 0" for x, y in points] + [f"l {a} {b}" for a, b in BLOCK.edges + 1]
    (tmp_path / "block.obj").write_text("\n".join(records))
    main(["solve", str(tmp_path / "block.obj"), "--out", str(tmp_path), "--format", "json", "--placement", placement])
    result = json.loads((tmp_path / "block.json").read_text())
    drawn = through(result["camera"]["matrix"], result["vertices"])
    assert np.linalg.norm(drawn[:, None] - points, axis=2).min(axis=0).max() < 0.01
