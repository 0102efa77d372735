"""Exact drawings with all their lines, through the public API."""

from dataclasses import replace

import checks
import numpy as np
import pytest
from generators import hand, shapes
from generators.shapes import box, hull, prism, ring, slanted_solids
from hypothesis import given
from hypothesis import strategies as st
from linelift.core import Settings, solve_drawing, upright_pose

SOLIDS = {
    "box": box(),
    "stairs": shapes.stairs(4),
    "desk": shapes.desk(2),
    "house": shapes.house(),
    "through holes": prism(
        [(0, 0), (4, 0), (4, 3), (0, 3)], 0.5, [ring(4, 0.5, (1, 1), np.pi / 4), ring(3, 0.5, (3, 2))]
    ),
    "hexagonal prism": prism(ring(6), 1.4),
    "square pyramid": hull([*np.pad(ring(4), ((0, 0), (0, 1))), (0, 0, 1.3)]),
    "icosahedron": shapes.icosahedron(),
    "dodecahedron": shapes.dodecahedron(),
}


def solved(shape, **settings):
    return solve_drawing(shape.points[:, :2], shape.edges, Settings(**settings))


def proportions(reading):
    sizes = np.sort(np.ptp(reading.vertices @ upright_pose(reading)[:3, :3].T, axis=0))
    return sizes / sizes[0]


def with_feature(depth):
    """A block with a pocket in its top or, for a negative depth, a boss on it."""
    return (box(3, 3, 1.5) + box(1, 0.8, abs(depth)).moved((1.2, 1.3, 1.5 - max(depth, 0)))).seen_from(32, 40)


@pytest.mark.parametrize("name", SOLIDS)
def test_solids_come_back_exactly(name):
    shape = SOLIDS[name].seen_from()
    reading = solved(shape).readings[0]
    assert hand.shape_error(reading, shape) < 1e-5
    assert checks.solid_volume(reading) == pytest.approx(shape.volume, rel=1e-4)
    assert checks.worst_warp(reading) < 1e-6


@pytest.mark.parametrize("method", ["genetic", "annealing"])
def test_each_search_for_faces_solves_a_plate_with_holes(method):
    shape = SOLIDS["through holes"].seen_from()
    assert hand.shape_error(solved(shape, faces=method).readings[0], shape) < 1e-4


@pytest.mark.parametrize("method", ["regularities", "convex"])
def test_each_depth_method_lifts_corners_that_no_axis_reaches(method):
    """Untidied, since tidying would mend a first guess that was left as it is."""
    shape = slanted_solids()["chest"].seen_from()
    assert hand.shape_error(solved(shape, depth=method, tidy=0).readings[0], shape) < 1e-4


def test_a_method_for_wireframes_gives_way_and_says_so():
    result = solved(box().seen_from(), faces="projection")
    assert result.status == "ok" and "projection" in checks.message(result, "other-method").text


@given(st.sampled_from(["stairs", "house", "through holes"]), st.integers(0, 999), st.floats(-6, 6))
def test_moving_scaling_and_reordering_change_nothing(name, seed, magnitude):
    shape = SOLIDS[name].seen_from()
    points, edges = checks.shuffled((shape.points + np.array([seed, -3, 0])) * 10**magnitude, shape.edges, seed)
    moved = replace(shape, points=points, edges=edges)
    assert hand.shape_error(solved(moved).readings[0], moved, reversible=False) < 1e-5


@pytest.mark.parametrize("depth", [0.6, -0.9], ids=["pocket", "boss"])
def test_pockets_and_bosses_are_among_the_readings(depth):
    shape = with_feature(depth)
    volumes = [checks.solid_volume(each) for each in solved(shape).readings]
    assert any(each == pytest.approx(13.5 - 0.8 * depth) for each in volumes[:3])


def test_a_true_tie_is_called_ambiguous():
    result = solved((box(3, 3, 3) + box(0.5, 0.5, 0.5).moved((1.25, 1.25, 2.5))).seen_from(32, 60))
    assert result.status == "doubtful" and "ambiguous" in checks.codes(result) and len(result.readings) > 1


def test_missing_line_is_added_and_pointed_at():
    shape = shapes.l_block().seen_from()
    result = solved(replace(shape, edges=shape.edges[1:]))
    assert hand.shape_error(result.readings[0], shape) < 1e-5
    assert checks.message(result, "missing-line").places[0, :2] == pytest.approx(shape.points[:2, :2].mean(axis=0))


@pytest.mark.parametrize("line", [(0, 8), (1, 10)])
def test_extra_line_is_left_out_and_pointed_at(line):
    shape = shapes.l_block().seen_from()
    result = solved(replace(shape, edges=np.vstack([shape.edges, line])))
    assert hand.shape_error(result.readings[0], shape) < 1e-5
    assert checks.message(result, "extra-line").places[0, :2] == pytest.approx(
        shape.points[list(line), :2].mean(axis=0)
    )


@pytest.mark.parametrize("depth", ["auto", "regularities", "convex"])
def test_folded_sheet(depth):
    steps = shapes.stairs(3).seen_from()
    sheet = replace(steps, edges=steps.edges[~np.isin(steps.edges, (7, 15)).any(axis=1)])
    result = solved(sheet, kind="sheet", depth=depth)
    assert result.status == "ok" and len(result.readings[0].faces) == 6
    assert np.abs(checks.corner_cosines(result.readings[0])).max() < 1e-5


@pytest.mark.parametrize("settings", [{"kind": "skeleton"}, {"depth": "regularities"}], ids=str)
def test_skeleton_is_lifted_without_faces(settings):
    pipe = np.cumsum([(0, 0, 0), (2, 0, 0), (0, 1.5, 0), (0, 0, 1), (1, 0, 0), (0, 0, 0.8), (0, 1, 0)], axis=0)
    shape = shapes.Shape(pipe, np.array([(k, k + 1) for k in range(6)]), 0).seen_from()
    reading = solved(shape, **settings).readings[0]
    steps = np.diff(reading.vertices[reading.loose_edges], axis=1)[:, 0]
    assert not reading.polygons and np.linalg.norm(steps, axis=1) == pytest.approx([2, 1.5, 1, 1, 0.8, 1], abs=1e-4)


@pytest.mark.parametrize("depth", ["auto", "regularities"])
def test_truncated_pyramid_whose_edges_do_not_meet(depth):
    base = np.pad(ring(3), ((0, 0), (0, 1)))
    shape = hull([*base, *(0.5 * base + [0, 0, 0.8])]).seen_from()
    shape.points[3, :2] += 0.02
    reading = solved(shape, depth=depth).readings[0]
    assert checks.solid_volume(reading) > 0.25 * shape.volume and checks.worst_warp(reading) < 1e-6
    assert np.abs(reading.vertices[:, :2] - shape.points[reading.sources, :2]).max() < 0.05


def test_isometric_cube_whose_corners_coincide():
    cube = box(1, 1, 1).seen_from(45, np.degrees(np.arctan(0.5**0.5)))
    points, names = np.unique(cube.points[:, :2].round(9) + 0.0, axis=0, return_inverse=True)
    assert len(points) == 7
    assert hand.shape_error(solve_drawing(points, names.ravel()[cube.edges]).readings[0], cube) < 1e-5


@pytest.mark.parametrize(("projection", "depth"), [("auto", 2), ("cabinet", 2), ("cavalier", 1)])
def test_two_offset_squares_give_a_right_angled_box(projection, depth):
    unit = box(2, 2, 1)
    paper = unit.points[:, :2] + unit.points[:, 2:] * [0.8, 0.6]
    reading = solve_drawing(paper, unit.edges, Settings(projection=projection)).readings[0]
    assert np.abs(checks.corner_cosines(reading)).max() < 1e-6
    assert checks.solid_volume(reading) == pytest.approx(4 * depth)


@pytest.mark.parametrize(("turn", "tilt"), [(0, 0), (35, 0), (32, 24)], ids=["one", "two", "three"])
def test_perspective_by_vanishing_points(turn, tilt):
    seen = shapes.l_block().seen_from(turn, tilt)
    points = np.add(seen.points, (2.4 * (not turn), -1.8 * (not tilt), 0))
    reading = solve_drawing(points[:, :2] / (1 - points[:, 2:] / 8), seen.edges).readings[0]
    assert np.abs(checks.corner_cosines(reading)).max() < 1e-5
    # One or two vanishing points leave the eye's distance or place free, and with it the proportions.
    assert proportions(reading) == pytest.approx([1, 2.2 / 1.5, 2], rel=0.01 if tilt else 0.35)


def test_seen_from_above_unless_flipped():
    shape = shapes.l_block().seen_from()
    assert hand.shape_error(solved(shape).readings[0], shape, reversible=False) < 1e-5
    flipped = solved(shape, flip_depth=True).readings[0]
    assert hand.shape_error(flipped, replace(shape, points=shape.points * [1, 1, -1]), reversible=False) < 1e-5
    assert checks.solid_volume(flipped) > 0


def test_tidying_leaves_an_exact_drawing_where_it_is():
    shape = prism([(0, 0), (3, 0), (3, 1), (2, 1), (1.98, 2), (0, 2)]).seen_from()
    reading = solved(shape, tidy=3).readings[0]
    assert reading.vertices[:, :2] == pytest.approx(shape.points[reading.sources, :2], abs=1e-9)
