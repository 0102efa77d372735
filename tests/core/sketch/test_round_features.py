"""Parts that mix flat and round faces: holes, pockets, pins, bores and fillets."""

from collections import Counter

import checks
import numpy as np
import pytest
from generators.hand import traced
from generators.round_parts import PARTS, picture
from generators.shapes import ring
from hypothesis import given
from hypothesis import strategies as st
from linelift.core import Settings, solve_drawing, solve_strokes
from linelift.core.geometry.polylines import divide_evenly
from linelift.core.parts.profiles import read_loop

FINE = Settings(segments=48)
ON_A_BLOCK = ["block with a hole", "block with a pin", "block with a pocket", "block with a bored boss", "bracket"]


def assert_is(reading, part, slack):
    assert checks.solid_volume(reading) == pytest.approx(part.volume, rel=slack)
    assert part.is_met_by(reading, slack)


@pytest.mark.parametrize("name", PARTS)
def test_exact_with_every_line(name):
    part = picture(name, with_hidden=True)
    assert_is(solve_drawing(*part.exact(), FINE).readings[0], part, 0.02)


@pytest.mark.parametrize("name", [*ON_A_BLOCK, "link", "crank", "flange", "nut", "filleted block", "arch"])
def test_freehand_without_hidden_lines(name):
    part = picture(name, with_hidden=False)
    assert_is(solve_strokes(traced(part.lines)).readings[0], part, 0.15)


@pytest.mark.parametrize("name", [*ON_A_BLOCK, "arch", "lying cylinder", "nut", "flange"])
def test_oblique_views(name):
    part = picture(name, False, "oblique")
    assert_is(solve_strokes(traced(part.lines)).readings[0], part, 0.1)
    assert_is(solve_drawing(*part.exact(), FINE).readings[0], part, 0.03)


@pytest.mark.parametrize("with_hidden", [True, False])
def test_a_level_front_edge_and_leaning_sides_make_an_oblique_top(with_hidden):
    part = picture("filleted block", with_hidden, "oblique")
    result = solve_strokes(traced(part.lines)) if with_hidden else solve_drawing(*part.exact())
    assert_is(result.readings[0], part, 0.15)


def test_a_true_circle_with_walls_behind_it_is_an_oblique_front():
    part = picture("arch", True, "oblique")
    assert_is(solve_drawing(*part.exact(), FINE).readings[0], part, 0.03)


@pytest.mark.parametrize("name", ["bracket", "filleted block"])
def test_an_upright_wall_in_an_oblique_view_is_not_read_as_leaning(name):
    part = picture(name, True, "oblique")
    assert_is(solve_drawing(*part.exact(), FINE).readings[0], part, 0.05)


@pytest.mark.parametrize("name", ["block with a hole", "bracket"])
def test_holes_in_perspective(name):
    part = picture(name, False, "perspective")
    reading = solve_strokes(traced(part.lines)).readings[0]
    assert_is(reading, part, 0.3)
    assert Counter(face.surface for face in reading.faces)["cylinder"] == part.genus


def test_an_ellipse_that_does_not_close_is_one_hole():
    part = picture("block with a hole", with_hidden=False)
    lines = [divide_evenly(line, 100)[: 88 if len(line) > 20 else None] for line in part.lines]
    assert_is(solve_strokes(traced(lines)).readings[0], part, 0.1)


@pytest.fixture(scope="module")
def pocket():
    strokes = traced(picture("block with a pocket", False).lines)
    return strokes, checks.solid_volume(solve_strokes(strokes).readings[0])


@given(seed=st.integers(0, 999), magnitude=st.floats(-4, 4))
def test_moving_scaling_and_reordering_strokes_change_nothing(pocket, seed, magnitude):
    strokes, volume = pocket
    moved = [(strokes[n] + seed) * 10**magnitude for n in np.random.default_rng(seed).permutation(len(strokes))]
    assert checks.solid_volume(solve_strokes(moved).readings[0]) / 1000**magnitude == pytest.approx(volume, rel=0.01)


def rounded_rectangle(steps, seed):
    """Corners of one step are chamfers."""
    centres = [(0.3, 0.2), (-0.3, 0.2), (-0.3, -0.2), (0.3, -0.2)]
    arcs = [np.roll(ring(4 * steps, 0.12), -steps * k, axis=0)[: steps + 1] + spot for k, spot in enumerate(centres)]
    loop = divide_evenly(np.vstack([*arcs, arcs[0][:1]]), 400)[:-1]
    return loop + np.random.default_rng(seed).normal(0, 0.001, loop.shape)


@given(st.integers(0, 999))
def test_fillets_become_equal_and_chamfers_stay_flat(seed):
    fillets, chamfers = (read_loop(rounded_rectangle(steps, seed), 0.005, 32, False) for steps in (12, 1))
    assert chamfers[1] == ((1, "plane"),) * 8
    walls = np.split(fillets[0], np.cumsum([count for count, _ in fillets[1]])[:-1])
    arcs = np.array([points for points, (_, surface) in zip(walls, fillets[1]) if surface == "cylinder"])
    assert len(walls) == 8 and arcs.shape == (4, 8, 2)
    assert np.ptp(np.linalg.norm(np.diff(arcs, axis=1), axis=2)) < 1e-6


@pytest.mark.parametrize("faces", ["auto", "neural"])
def test_a_fillet_stays_round_where_a_silhouette_leaves_only_one_chord_of_it(faces):
    points, edges = picture("filleted block", with_hidden=True, turn=-7.5).exact()
    reading = solve_drawing(points, edges, Settings(faces=faces)).readings[0]
    assert Counter(face.surface for face in reading.faces) == {"plane": 6, "cylinder": 2}


def test_a_pin_as_high_as_its_plate_is_thick_is_no_free_curve():
    part = picture("crank", with_hidden=True)
    assert_is(solve_strokes(traced(part.lines)).readings[0], part, 0.15)


@pytest.mark.parametrize("seed", range(3))
def test_a_curve_that_goes_behind_a_pin_gets_no_corner_there(seed):
    reading = solve_strokes(traced(picture("crank", with_hidden=False).lines, seed)).readings[0]
    assert Counter(face.surface for face in reading.faces) == {"plane": 5, "cylinder": 4}
