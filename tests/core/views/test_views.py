"""Front, side and top views that line up on a page are one object."""

import checks
import ezdxf
import numpy as np
import pytest
from generators import pictures
from generators.outlines import by_hand, closed, oval, rectangle
from generators.props import PROPS, block, rod, turned
from generators.turnarounds import (
    FIRST_ANGLE,
    FRAMES,
    FRONT_AND_SIDE,
    THIRD_ANGLE,
    bracket,
    overlap,
    page_of,
    with_dashes,
)
from hypothesis import given, settings
from hypothesis import strategies as st
from linelift.core import Settings, solve_strokes
from linelift.core.cli.task import Task, solve_file
from linelift.core.views.planes import planes_of

BRACKET = bracket()
STROKES, HIDDEN = page_of(BRACKET, THIRD_ANGLE)
CENTRE_LINES = [np.array(each) for each in ([(-0.7, 0.4), (0.7, 0.4)], [(0, -1.7), (0, 1.7)])]


def assert_is_the_bracket(result):
    assert result.status == "ok", result.messages
    assert overlap(result.readings[0], BRACKET) > 0.995
    assert [face.surface for face in result.readings[0].faces].count("cylinder") == 4


@pytest.mark.parametrize("places", [THIRD_ANGLE, FIRST_ANGLE], ids=["third angle", "first angle"])
def test_exact_views_give_the_part_with_its_round_faces_and_sizes(places):
    strokes, hidden = page_of(BRACKET, places)
    assert_is_the_bracket(result := solve_strokes(strokes, hidden=hidden))
    assert np.ptp(result.readings[0].vertices, axis=0) == pytest.approx((4, 2.8, 2.4), rel=1e-3)


def test_hidden_lines_may_be_drawn_dash_by_dash():
    assert_is_the_bracket(solve_strokes(with_dashes(STROKES, HIDDEN)))


@pytest.mark.parametrize("weight", [0.4, 1])
def test_dimensions_are_set_aside_however_bold(weight):
    extensions = [np.array([(x, -1.45), (x, -2.1)]) for x in (-2, 2)]
    arrows = [closed((x, -2), (0.93 * x, -1.97), (0.93 * x, -2.03)) for x in (-2, 2)]
    dimension = [*extensions, *arrows, np.array([(-2.0, -2), (2, -2)])]
    result = solve_strokes(STROKES + dimension, hidden=HIDDEN + [False] * 5, weights=[1] * len(STROKES) + [weight] * 5)
    assert_is_the_bracket(result)
    assert checks.message(result, "guides").text == "Set aside 5 dimension or centre lines"


def solved(path):
    return solve_file(Task(path, path.with_suffix(".obj"), Settings(), "view")).result


def test_an_svg_with_hidden_lines_and_centre_lines(tmp_path):
    patterns = ["3 2" if each else "none" for each in HIDDEN] + ["12 2 2 2"] * len(CENTRE_LINES)
    rows = [
        f'<polyline stroke-dasharray="{pattern}" points="{" ".join(f"{x},{y}" for x, y in line * (40, -40) + 300)}"/>'
        for line, pattern in zip(STROKES + CENTRE_LINES, patterns)
    ]
    path = tmp_path / "part.svg"
    path.write_text(f'<svg xmlns="http://www.w3.org/2000/svg" fill="none" stroke="black">{"".join(rows)}</svg>')
    assert_is_the_bracket(result := solved(path))
    assert checks.message(result, "left-out").text == "Left out 2 centre lines"


def test_a_dxf_with_hidden_lines_and_centre_lines(tmp_path):
    document = ezdxf.new(setup=["linetypes"])
    kinds = ["DASHED" if each else "CONTINUOUS" for each in HIDDEN] + ["CENTER"] * len(CENTRE_LINES)
    for line, kind in zip(STROKES + CENTRE_LINES, kinds):
        document.modelspace().add_lwpolyline(line.tolist(), dxfattribs={"linetype": kind})
    document.saveas(tmp_path / "part.dxf")
    assert_is_the_bracket(solved(tmp_path / "part.dxf"))


@pytest.mark.parametrize(
    "hole", [rod(0.4, 0.4, 2), turned((0.3, -1), (0.3, 0.6), (0.7, 1), (0.7, 2))], ids=["blind", "countersunk"]
)
def test_hidden_lines_give_a_hole_its_depth_and_profile(hole):
    part = block(3, 2, 0, 1) - hole
    strokes, hidden = page_of(part, THIRD_ANGLE)
    result = solve_strokes(strokes, hidden=hidden)
    assert result.status == "ok" and overlap(result.readings[0], part) > 0.997


@pytest.mark.parametrize("places", [THIRD_ANGLE, FRONT_AND_SIDE], ids=["three", "two"])
@pytest.mark.parametrize("name", ["chair", "truck", "bottle", "mushroom"])
def test_views_by_hand_need_not_agree(name, places):
    result = solve_strokes(page_of(PROPS[name](), places, seed=1)[0])
    assert "views" in checks.codes(result) and overlap(result.readings[0], PROPS[name]()) > 0.85


def test_a_round_thing_is_not_the_intersection_of_its_outlines():
    points = solve_strokes(page_of(PROPS["pawn"](), FRONT_AND_SIDE, seed=2)[0]).readings[0].vertices[:, ::2]
    points = (points - points.min(axis=0)) / np.ptp(points, axis=0) * 2 - 1
    assert np.linalg.norm(points, axis=1).max() < 1.05


def test_bare_outlines_lack_no_lines():
    front = closed((0, 0), (0.3, 0), (0.3, 1.5), (1.7, 1.5), (1.7, 0), (2, 0), (2, 4), (0, 4))
    side = np.vstack([front[:7], (1.7, 4), (1.7, 1.8), (0, 1.8), (0, 0)]) + np.array([3, 0])
    result = solve_strokes(by_hand([front, side]))
    assert "front and right" in checks.message(result, "views").text and "unexplained" not in checks.codes(result)
    assert len(result.readings[0].faces) == 20


def test_what_joins_four_legs_is_rails_or_else_a_shelf():
    with_shelf = PROPS["table"]() + block(2.75, 1.75, 0.4, 0.65)
    with_rails = with_shelf - block(2.25, 1.25, 0.3, 0.7)
    first, *others = solve_strokes(page_of(with_rails, THIRD_ANGLE, seed=1)[0]).readings
    assert overlap(first, with_rails) > 0.85 and any(overlap(each, with_shelf) > 0.85 for each in others)


def test_a_second_rim_in_the_top_view_makes_a_vessel():
    cup = turned((0.8, 0), (1.1, 2)) - turned((0.6, 0.2), (0.9, 2), (0.9, 3))
    assert overlap(solve_strokes(page_of(cup, THIRD_ANGLE, seed=1)[0]).readings[0], cup) > 0.7


def test_views_of_different_heights_are_named_and_marked():
    result = solve_strokes([rectangle(0, 0, 3, 2), rectangle(4, 0, 5.5, 2.15), rectangle(0, 3, 3, 4.5)])
    found = checks.message(result, "views-differ")
    assert result.status == "doubtful" and found.text.startswith("The front and right views differ in height")
    assert np.unique(found.ink[..., 1].round(2)) == pytest.approx([0, 2, 2.15])


def test_a_hole_that_only_one_view_has_is_named_and_marked():
    result = solve_strokes([*STROKES, oval(-1.6, 4.2, 0.2)], hidden=[*HIDDEN, False])
    found = checks.message(result, "views-differ")
    assert result.status == "doubtful" and "top view" in found.text
    assert np.linalg.norm(found.ink[..., :2] - (-1.6, 4.2), axis=2) == pytest.approx(0.2, abs=0.02)


def test_views_that_fit_several_solids_offer_them():
    result = solve_strokes(by_hand([rectangle(0, 0, 2, 3), rectangle(3, 0, 5, 3)]))
    assert "ambiguous" in checks.codes(result)
    assert list(map(checks.solid_volume, result.readings[:2])) == pytest.approx([12, 3 * np.pi], rel=0.04)


@pytest.mark.parametrize("name", ["anvil", "cake"])
def test_two_pictures_side_by_side_are_no_views(name):
    lines = pictures.ruled(PROPS[name](), *pictures.view("orthographic"))
    result = solve_strokes(lines + [each + np.array([1.3, 0]) for each in lines])
    assert "views" not in checks.codes(result) and np.ptp(result.readings[0].vertices[:, 0]) > 1.5


def test_strokes_in_space_are_sorted_onto_their_planes():
    square = rectangle(-1, -1, 1, 1)
    strokes = [square[side : side + 2] @ FRAMES[name][:2] for name in ("front", "top") for side in range(4)]
    planes = planes_of(strokes)
    assert len(set(planes[:4])) == len(set(planes[4:])) == 1 and planes[0] != planes[4]
    assert planes_of(list(np.random.default_rng(0).normal(size=(8, 5, 3)))) is None


@settings(max_examples=3, deadline=None, derandomize=True)
@given(st.floats(0.01, 100), st.floats(-50, 50), st.randoms(use_true_random=False))
def test_moving_scaling_and_reordering_change_nothing(scale, shift, random):
    strokes = page_of(PROPS["chair"](), THIRD_ANGLE, seed=3)[0]
    others = random.sample([scale * each + shift for each in strokes], len(strokes))
    volumes = [checks.solid_volume(solve_strokes(each).readings[0]) for each in (strokes, others)]
    assert volumes[1] / scale**3 == pytest.approx(volumes[0], rel=1e-3)
