"""Simple solids as people draw them: rough, decorated, and from no one camera."""

import checks
import numpy as np
import pytest
from generators import doodles, shapes
from generators.figures import visible_lines
from hypothesis import given, settings
from hypothesis import strategies as st
from linelift.core import solve_strokes
from scipy.ndimage import uniform_filter1d

HOUSE = doodles.gabled_house()
ISOMETRIC = (45, np.degrees(np.arctan(0.5**0.5)))
BOX = shapes.box(2, 1.4, 1.2).seen_from()


def visible_strokes(shape):
    lines = visible_lines(shape)
    return list(lines.points[lines.edges][..., :2])


@pytest.mark.parametrize("decorated", [False, True], ids=["plain", "door and window"])
@pytest.mark.parametrize("view", [ISOMETRIC, (30, 20), (60, 15), (-35, 28), (-55, 35)])
def test_a_ruled_house_has_its_true_volume(view, decorated):
    result = solve_strokes(doodles.ruled_house(HOUSE, *view, decorated))
    assert result.status == "ok" and doodles.is_kind(result.readings[0], "house")
    assert checks.solid_volume(result.readings[0]) == pytest.approx(HOUSE.volume, rel=0.1)
    assert ("decoration" in checks.codes(result)) == decorated


@pytest.mark.parametrize("kind", doodles.KINDS)
def test_most_doodles_become_what_was_meant(kind):
    results = [solve_strokes(doodles.doodle(kind, seed)) for seed in range(5)]
    assert sum(doodles.is_kind(each.readings[0], kind) for each in results if each.readings) >= 4


def test_a_house_on_a_straight_ground_line_is_still_regular():
    front, back = (
        [(0, 1), (0, 0), (1, 0), (1, 1), (0.5, 1.5), (0, 1)],
        [(1, 0), (2, 0), (2, 1.2), (1.5, 1.7), (0.5, 1.5)],
    )
    strokes = [
        doodles.lumpy(np.array(each, float), 2, np.random.default_rng(0)) for each in (front, back, [(1, 1), (2, 1.2)])
    ]
    house = solve_strokes(strokes).readings[0]
    assert doodles.is_kind(house, "house") and house.camera.projection != "perspective"
    assert (np.abs(checks.corner_cosines(house)) < 1e-6).sum() >= 24


def test_a_lumpy_cylinder_does_not_taper():
    cylinder = solve_strokes(doodles.doodle("cylinder", 1)).readings[0]
    assert sorted(face.surface for face in cylinder.faces) == ["cylinder", "plane", "plane"]


def test_an_icons_rounded_corners_give_a_sharp_solid():
    outline = np.array([(0, -1), (0.87, -0.5), (0.87, 0.5), (0, 1), (-0.87, 0.5), (-0.87, -0.5)])
    fine = np.concatenate(np.linspace(outline, np.roll(outline, -1, axis=0), 40, False, axis=1))
    rounded = uniform_filter1d(fine, 15, axis=0, mode="wrap")
    inner = [np.array([0.95 * outline[corner], (0, 0)]) for corner in (0, 2, 4)]
    assert doodles.is_kind(solve_strokes([np.vstack([rounded, rounded[0]]), *inner]).readings[0], "box")


def test_a_careful_ring_on_a_face_is_a_hole_and_the_plain_box_is_offered():
    top = BOX.points[4:]
    centre, along, across = top.mean(axis=0), (top[1] - top[0]) / 2, (top[3] - top[0]) / 1.4
    circle = shapes.ring(48, 0.4)[[*range(48), 0]] @ [along, across] + centre
    result = solve_strokes([*visible_strokes(BOX), circle[:, :2]])
    assert "cylinder" in {face.surface for face in result.readings[0].faces}
    assert any(doodles.is_kind(each, "box") for each in result.readings[1:])


@pytest.mark.parametrize("outline", [[(0, 0), (2, 0), (2, 1), (0, 1)], [(0, 0), (2, 0), (2, 1), (1, 2), (0, 1)]])
def test_a_flat_figure_is_not_taken_for_a_picture_of_a_solid(outline):
    result = solve_strokes([doodles.lumpy(np.array([*outline, outline[0]], float), 2, np.random.default_rng(0))])
    assert result.readings[0].square_on and len(result.readings[0].faces) == len(outline) + 2


def test_ink_that_no_solid_explains_is_not_ok():
    assert solve_strokes([np.random.default_rng(0).random((12, 2))]).status != "ok"


@settings(max_examples=3)
@given(st.integers(0, 999), st.floats(-5, 5))
def test_moving_scaling_and_reordering_a_doodle_change_nothing(seed, magnitude):
    random, scale, strokes = np.random.default_rng(seed), 10**magnitude, doodles.doodle("box", 2)
    changed = [(strokes[k][:: random.choice([1, -1])] + seed) * scale for k in random.permutation(len(strokes))]
    volume = checks.solid_volume(solve_strokes(changed).readings[0]) / scale**3
    assert volume == pytest.approx(checks.solid_volume(solve_strokes(strokes).readings[0]), rel=0.02)
