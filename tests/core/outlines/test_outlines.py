"""An outline that shows no depth is extruded, revolved, inflated or made a tube."""

import json

import checks
import numpy as np
import pytest
from generators.line_files import write_obj, write_svg
from generators.outlines import FIGURES, by_hand, closed, oval, rectangle
from generators.shapes import Shape
from hypothesis import given, settings
from hypothesis import strategies as st
from linelift.core import Settings, solve_strokes
from linelift.core.cli import main
from scipy.spatial import cKDTree

BOTH_WAYS = pytest.mark.parametrize("drawn", [list, by_hand], ids=["exact", "by hand"])


def solid(strokes, **options):
    result = solve_strokes(strokes, Settings(**options))
    assert result.status == "ok", result.messages
    assert checks.is_closed(result.readings[0].polygons)
    return result.readings[0]


def euler_number(reading):
    """2 for one body, and 2 less for each hole through it."""
    return len(reading.vertices) - sum(map(len, reading.polygons)) // 2 + len(reading.polygons)


def asymmetry(reading, axis):
    points = reading.vertices - (reading.vertices.min(axis=0) + reading.vertices.max(axis=0)) / 2
    return cKDTree(points).query(np.where(np.arange(3) == axis, -points, points))[0].max()


@BOTH_WAYS
@pytest.mark.parametrize(
    ("name", "verb"),
    [
        ("sword", "Extruded"),
        ("vase", "Revolved"),
        ("snowman", "Revolved"),
        ("creature", "Inflated"),
        ("branch", "Made a tube"),
    ],
)
def test_the_likeliest_shape_comes_first_and_is_one_body(name, verb, drawn):
    result = solve_strokes(drawn(FIGURES[name]))
    assert result.status == "ok" and checks.message(result, "flat").text.startswith(verb)
    assert checks.solid_volume(result.readings[0]) > 0 and euler_number(result.readings[0]) == 2


@BOTH_WAYS
def test_a_circle_is_a_ball_and_may_be_a_disc_a_ring_or_a_face(drawn):
    readings = solve_strokes(drawn(FIGURES["ball"])).readings
    assert checks.solid_volume(readings[0]) == pytest.approx(4 / 3 * np.pi, rel=0.04)
    assert any([face.surface for face in each.faces].count("plane") == 2 for each in readings)
    assert any(euler_number(each) == 0 for each in readings)
    assert not readings[-1].closed and checks.area(readings[-1]) == pytest.approx(np.pi, rel=0.03)


@BOTH_WAYS
def test_an_extrusion_keeps_its_corners_and_round_holes(drawn):
    plate = solid(drawn(FIGURES["plate"]), thickness=0.25)
    assert sorted(face.surface for face in plate.faces) == ["cylinder"] * 2 + ["plane"] * 6
    assert np.ptp(plate.vertices[:, 2]) == pytest.approx(0.25) and euler_number(plate) == -2
    assert checks.solid_volume(plate) == pytest.approx(0.25 * (2 - 2 * np.pi * 0.2**2), rel=0.03)


def test_a_nearly_symmetric_outline_is_made_so_unless_tidying_is_off():
    strokes = by_hand(FIGURES["sword"], 2)
    assert asymmetry(solid(strokes), 0) < 1e-6 < asymmetry(solid(strokes, shape="extrude", tidy=0), 0)


@BOTH_WAYS
@pytest.mark.parametrize("name", ["vase", "half a vase"])
def test_a_whole_outline_and_half_of_one_revolve_alike(name, drawn):
    radii, heights = FIGURES["half a vase"][0].T
    expected = np.pi * ((radii[1:] + radii[:-1]) / 2) ** 2 @ np.diff(heights)
    assert checks.solid_volume(solid(drawn(FIGURES[name]), shape="revolve")) == pytest.approx(expected, rel=0.06)


def test_half_a_wall_gives_a_hollow_cup():
    cup = solid(by_hand([np.array([(0, 0), (1, 0), (1, 2), (0.8, 2), (0.8, 0.2), (0, 0.2)], float)]))
    assert checks.solid_volume(cup) == pytest.approx(np.pi * (2 - 0.8**2 * 1.8), rel=0.1)


def test_an_outline_without_an_axis_cannot_be_revolved():
    angles = np.arange(61) % 60 * np.pi / 30
    radii = 1 + 0.3 * np.sin(2 * angles) + 0.3 * np.cos(3 * angles) + 0.2 * np.sin(4 * angles + 2)
    blot = np.column_stack([np.cos(angles), np.sin(angles)]) * radii[:, None]
    result = solve_strokes([blot], Settings(shape="revolve"))
    assert result.status == "failed" and checks.codes(result) == {"no-axis"}


def test_an_inflated_outline_is_even_quads_over_its_lines():
    blob = solid(by_hand([oval(0, 0, 2, 1)]), shape="inflate")
    assert {len(each) for each in blob.polygons} == {4}
    assert np.ptp(blob.vertices, axis=0) == pytest.approx((4, 2, 2), rel=0.12)
    corners = blob.vertices[np.array(blob.polygons)]
    sides = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2)
    assert np.percentile(sides, 98) < 2.5 * np.percentile(sides, 2)


def test_a_tube_has_the_thickness_as_its_diameter():
    (line,) = FIGURES["bend"]
    expected = np.pi * 0.05**2 * np.linalg.norm(np.diff(line, axis=0), axis=1).sum()
    assert checks.solid_volume(solid([line], thickness=0.1)) == pytest.approx(expected, rel=0.05)


@BOTH_WAYS
@pytest.mark.parametrize("name", ["car", "creature"])
def test_wheels_and_limbs_are_on_both_sides(name, drawn):
    body = solid(drawn(FIGURES[name]))
    points = body.vertices[body.vertices[:, 1] < body.vertices[:, 1].min() + 0.2]
    corners = {(x > points[:, 0].mean(), z > 0) for x, _, z in points}
    assert len(corners) == 4 and np.abs(points[:, 2]).min() > 0.05 and asymmetry(body, 2) < 0.03
    assert euler_number(body) == 2


def test_layers_can_be_separate_parts():
    assert euler_number(solid(FIGURES["snowman"], parts="separate")) == 3 * 2


def test_a_sheet_is_still_a_flat_face():
    (face,) = solve_strokes([rectangle(0, 0, 2, 1)], Settings(kind="sheet")).readings[0].faces
    assert len(face.loops[0]) == 4


@pytest.mark.parametrize("shape", ["extrude", "revolve", "inflate", "tube"])
@pytest.mark.parametrize("stroke", [[(0, 0), (1, 0)], [(0, 0), (1, 0), (0, 1e-9), (0, 0)], [(0, 0), (0, 0)]])
@pytest.mark.parametrize("thickness", [1e-9, 1e9])
def test_lines_that_enclose_nothing_give_a_solid_or_a_reason(shape, stroke, thickness):
    result = solve_strokes([np.array(stroke, float)], Settings(shape=shape, thickness=thickness))
    assert result.readings[0].closed if result.readings else result.messages[0].code != "internal"


def test_the_command_takes_a_shape_and_a_thickness_and_leaves_a_wireframe_flat(tmp_path):
    def depth(path, *flags):
        main(["solve", str(path), "--out", str(tmp_path), "--format", "json", "--placement", "view", *flags])
        return np.ptp(json.loads(path.with_suffix(".json").read_text())["vertices"], axis=0)[2]

    assert depth(
        write_svg(tmp_path / "a.svg", FIGURES["ball"]), "--shape", "extrude", "--thickness", "7"
    ) == pytest.approx(7)
    corners = np.pad(closed((0, 0), (2, 0), (2, 1), (0, 2))[:4], ((0, 0), (0, 1)))
    path = write_obj(tmp_path / "b.obj", Shape(corners, np.array([(0, 1), (1, 2), (2, 3), (3, 0)]), 0))
    assert depth(path) > 0 == depth(path, "--as", "wireframe")


@pytest.mark.parametrize("name", ["car", "vase"])
@settings(max_examples=3, deadline=None, derandomize=True)
@given(st.floats(0.01, 100), st.floats(-50, 50), st.randoms(use_true_random=False))
def test_moving_scaling_and_reordering_change_nothing(name, scale, shift, random):
    strokes = by_hand(FIGURES[name])
    others = random.sample([scale * each + shift for each in strokes], len(strokes))
    assert checks.solid_volume(solid(others)) / scale**3 == pytest.approx(checks.solid_volume(solid(strokes)), rel=1e-3)
