"""Drawings without hidden lines, through the public API."""

from dataclasses import replace

import checks
import numpy as np
import pytest
from generators import hand, shapes
from generators.figures import visible_lines
from hypothesis import given
from hypothesis import strategies as st
from linelift.core import Settings, solve_drawing, solve_strokes

SOLIDS = shapes.everyday_solids()


def solved(shape, **settings):
    lines = visible_lines(shape)
    return solve_drawing(lines.points[:, :2], lines.edges, Settings(**settings))


def error(reading, shape):
    return hand.shape_error(reading, shape, reversible=False)


@pytest.mark.parametrize("name", SOLIDS)
def test_everyday_solids_come_back_whole(name):
    # Two faces of a pyramid fit a tetrahedron just as well, so it is seen from high enough to show three.
    shape = SOLIDS[name].seen_from(*((12, 45) if name == "pyramid" else ()))
    reading = solved(shape).readings[0]
    assert error(reading, shape) < 1e-4
    assert checks.solid_volume(reading) == pytest.approx(shape.volume, rel=1e-3)


def test_the_dodecahedron_has_five_hidden_vertices():
    shape = SOLIDS["dodecahedron"].seen_from()
    assert (len(visible_lines(shape).points), len(solved(shape).readings[0].vertices)) == (15, 20)


@pytest.mark.parametrize("name", ["box", "L", "T", "U", "stairs", "house"])
def test_varleys_search(name):
    shape = SOLIDS[name].seen_from()
    assert error(solved(shape, completion="varley").readings[0], shape) < 1e-4


@pytest.mark.parametrize("name", ["box", "L", "U", "stairs", "house", "frame"])
def test_by_hand(name):
    shape = SOLIDS[name].seen_from(tilt=33 if name == "house" else 24)  # lower, its far roof is edge-on
    assert error(solve_strokes(hand.sketch(visible_lines(shape), hand.HANDS["steady"], 0)).readings[0], shape) < 0.06


@given(st.sampled_from(["U", "house", "frame"]), st.integers(0, 999), st.floats(-5, 5))
def test_moving_scaling_and_reordering_change_nothing(name, seed, magnitude):
    lines = visible_lines(SOLIDS[name].seen_from())
    points, edges = checks.shuffled((lines.points[:, :2] + seed) * 10**magnitude, lines.edges, seed)
    volume = checks.solid_volume(solve_drawing(points, edges).readings[0]) / 1000**magnitude
    assert volume == pytest.approx(lines.volume, rel=1e-4)


@pytest.mark.parametrize("camera", ["oblique", "perspective"])
def test_other_cameras(camera):
    block = shapes.l_block()
    x, y, z = block.points.T
    seen = block.seen_from().points
    points = np.column_stack([x + 0.35 * y, z + 0.35 * y, -y]) if camera == "oblique" else seen / (1 - seen[:, 2:] / 7)
    reading = solved(replace(block, points=points)).readings[0]
    assert len(reading.faces) == 8 and np.abs(checks.corner_cosines(reading)).max() < 1e-5


@pytest.mark.parametrize(("depth", "handles"), [(0.25, 0), (1.5, 1)], ids=["pocket", "through"])
def test_a_mouth_is_a_through_hole_unless_its_floor_shows(depth, handles):
    cells = np.ones((3, 3, 2), bool)
    cells[1, 1, 1 - handles :] = False
    shape = shapes.blocks(cells, [(0, 0.8, 2, 3), (0, 0.7, 1.7, 2.5), (0, 1.25, 1.5)]).seen_from(tilt=35)
    assert checks.solid_volume(solved(shape).readings[0]) == pytest.approx(3 * 2.5 * 1.5 - 1.2 * depth, rel=1e-4)


def test_inferred_faces_are_those_that_do_not_show():
    result = solved(shapes.box().seen_from())
    reading = result.readings[0]
    away = [n for n, each in enumerate(reading.polygons) if checks.area_vector(reading.vertices[list(each)])[2] < 0]
    assert result.status == "ok" and sorted(reading.inferred_faces) == sorted(reading.polygon_faces[away])
    assert len(checks.message(result, "inferred").places) == 3


def test_leaving_the_back_open():
    result = solved(shapes.box().seen_from(), hidden="leave-open")
    assert (result.status, len(result.readings[0].faces), len(result.readings[0].vertices)) == ("ok", 3, 7)
    assert np.abs(checks.corner_cosines(result.readings[0])).max() < 1e-6


def test_told_that_all_is_drawn_it_adds_nothing():
    assert not solved(shapes.box().seen_from(), hidden="drawn").readings[0].closed


def test_a_back_that_is_not_credible_leaves_the_shell_and_says_so():
    result = solved(SOLIDS["dodecahedron"].seen_from(), completion="varley", hidden="infer")
    assert result.status == "doubtful" and len(result.readings[0].faces) == 6
    assert "visible-shell" in checks.codes(result)


def test_a_doodle_with_gaps_and_marks_becomes_a_box():
    lines, random = visible_lines(shapes.box().seen_from()), np.random.default_rng(3)
    strokes = [
        np.linspace(*line, 9)[1:-1] + random.normal(0, 0.03, (7, 2)) for line in lines.points[lines.edges][..., :2]
    ]
    result = solve_strokes([*strokes, [(0.2, -0.3), (0.4, -0.1), (0.6, -0.3)]])
    assert len(result.readings[0].faces) == 6 and checks.codes(result) & {"decoration", "stray-lines"}
    assert np.abs(checks.corner_cosines(result.readings[0])).max() < 1e-6
