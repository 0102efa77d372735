"""Pen strokes, through the public API."""

import checks
import numpy as np
import pytest
from generators import hand, shapes
from hypothesis import given
from hypothesis import strategies as st
from linelift.core import Settings, solve_drawing, solve_strokes

BLOCK = shapes.l_block().seen_from()
STEADY, LOOSE = hand.HANDS["steady"], hand.HANDS["loose"]
SKETCH = hand.sketch(BLOCK, STEADY, 0)
LINES = list(BLOCK.points[BLOCK.edges][..., :2])


def on_the_front(*spots):
    """From the profile's own coordinates to the paper."""
    origin, right, up = BLOCK.points[[0, 1, 5], :2]
    return origin + np.array(spots) @ [(right - origin) / 3, (up - origin) / 2.2]


def assert_is_block(result, slack=0.04):
    assert hand.shape_error(result.readings[0], BLOCK) < slack


@pytest.mark.parametrize("seed", range(6))
def test_different_sketches_give_one_object_with_exact_angles(seed):
    result = solve_strokes(hand.sketch(BLOCK, LOOSE, seed))
    assert_is_block(result, 0.07)
    assert np.abs(checks.corner_cosines(result.readings[0])).max() < 1e-7
    assert checks.worst_warp(result.readings[0]) < 1e-6


@given(st.integers(0, 999), st.floats(-5, 5))
def test_moving_scaling_and_reordering_change_nothing(seed, magnitude):
    random, scale = np.random.default_rng(seed), 10**magnitude
    strokes = [(SKETCH[k][:: random.choice([1, -1])] + seed) * scale for k in random.permutation(len(SKETCH))]
    volume = checks.solid_volume(solve_strokes(strokes).readings[0]) / scale**3
    assert volume == pytest.approx(checks.solid_volume(solve_strokes(SKETCH).readings[0]), rel=0.01)


def test_a_clear_slope_is_not_squared_up():
    leaning = shapes.on_its_side(
        shapes.prism([(0, 0), (3, 0), (3, 1), (1.6, 1), (1.2, 2.2), (0, 2.2)], 1.5)
    ).seen_from()
    cosines = np.abs(
        checks.corner_cosines(solve_strokes(hand.sketch(leaning, STEADY, 0), Settings(tidy=3)).readings[0])
    )
    assert np.sort(cosines)[-5:] == pytest.approx([0, *[0.316] * 4], abs=0.05)


def test_without_tidying_faces_are_only_flat():
    reading = solve_strokes(SKETCH, Settings(tidy=0)).readings[0]
    assert checks.worst_warp(reading) < 1e-6 < 1e-3 < np.abs(checks.corner_cosines(reading)).max()


def test_hooks_overshoots_and_gaps():
    random, strokes = np.random.default_rng(0), []
    for start, end in LINES:
        along = (end - start) / np.linalg.norm(end - start)
        line = np.linspace(start + along * random.uniform(-0.09, 0.09), end + along * random.uniform(-0.09, 0.09), 40)
        strokes.append(np.vstack([line, line[-1] + 0.06 * along[::-1] * [1, -1] - 0.03 * along]))
    assert_is_block(solve_strokes(strokes))


def test_the_whole_object_in_one_stroke_that_doubles_back():
    path = [0, 6, 0, 1, 7, 1, 2, 8, 2, 3, 9, 3, 4, 10, 4, 5, 11, 5, 0, 6, 7, 8, 9, 10, 11, 6]
    corners = BLOCK.points[path, :2] + np.random.default_rng(0).normal(0, 0.008, (len(path), 2))
    assert_is_block(solve_strokes([corners]))


def test_edges_drawn_over_and_over():
    random = np.random.default_rng(0)
    assert_is_block(solve_strokes([line + random.normal(0, 0.012, (2, 2)) for line in LINES * 4]))


def test_each_edge_in_three_strokes():
    random = np.random.default_rng(0)
    parts = [np.linspace(*line, 21)[span] for line in LINES for span in ([0, 8], [7, 14], [13, 20])]
    assert_is_block(solve_strokes([part + random.normal(0, 0.006, (2, 2)) for part in parts]))


def test_short_edges_beside_long_ones():
    plate = shapes.box(4, 2.5, 0.16).seen_from()
    reading = solve_strokes(hand.sketch(plate, STEADY, 0)).readings[0]
    assert len(reading.faces) == 6 and checks.solid_volume(reading) == pytest.approx(plate.volume, rel=0.25)


def test_an_end_resting_on_a_line_divides_a_sheet():
    frame = np.array([(0, 0), (3, 0), (3, 2), (0, 2), (0, 0)])
    assert len(solve_strokes([frame, [(1, 0.02), (1, 2.03)]], Settings(kind="sheet")).readings[0].faces) == 2


@pytest.mark.parametrize("tilt", [24, -24])
def test_dashes_settle_which_side_is_in_front(tilt):
    shape = shapes.l_block().seen_from(tilt=tilt)
    reading = solve_strokes(hand.sketch(shape, STEADY, 0, dashed=True)).readings[0]
    assert hand.shape_error(reading, shape, reversible=False) < 0.04


def test_dots_and_stray_marks_are_set_aside():
    result = solve_strokes([*SKETCH, [(0.3, 0.1)], on_the_front((0.4, 0.3), (0.7, 0.6)), [(9, 9), (9.5, 9.2)]])
    assert_is_block(result)
    assert {"stray-lines", "stray-marks"} <= checks.codes(result)


@pytest.mark.parametrize("joined", [False, True], ids=["lines", "zigzag"])
def test_hatching_is_set_aside(joined):
    lines = [on_the_front((x, 0.05), (x + 0.5, 0.95)) for x in np.arange(0.2, 2.4, 0.13)]
    result = solve_strokes([*SKETCH, *([np.vstack(lines)] if joined else lines)])
    assert_is_block(result)
    assert "hatching" in checks.codes(result)


def test_a_window_drawn_on_a_face_is_set_aside():
    frame = on_the_front((1.5, 0.2), (2.5, 0.2), (2.5, 0.8), (1.5, 0.8), (1.5, 0.2))
    result = solve_strokes([*SKETCH, frame, frame[[0, 2]]])
    assert_is_block(result)
    assert checks.message(result, "decoration").places[0, :2] == pytest.approx(frame[:4].mean(axis=0), abs=0.05)


def test_sloppiness_closes_wider_gaps():
    gappy = [np.linspace(*line, 11)[[1, 9]] for line in shapes.box().seen_from().points[shapes.box().edges][..., :2]]
    assert len(solve_strokes(gappy, Settings(sloppiness=0.15)).readings[0].faces) == 6
    assert solve_strokes(gappy, Settings(sloppiness=0.15)).status == "ok"
    assert "far-from-lines" in checks.codes(solve_strokes(gappy, Settings(sloppiness=0.005)))


def test_several_objects_on_one_page():
    reading = solve_strokes([*SKETCH, *(stroke * 0.4 + [5, 1] for stroke in SKETCH)]).readings[0]
    assert np.bincount(reading.vertex_objects).tolist() == [12, 12]


def test_scribbles_and_complete_graphs_are_refused():
    random = np.random.default_rng(0)
    results = [
        solve_strokes(random.random((150, 2, 2))),
        solve_strokes([np.cumsum(random.normal(size=(2000, 2)), axis=0)]),
        solve_drawing(random.random((20, 2)), np.transpose(np.triu_indices(20, 1))),
    ]
    assert all(each.status == "failed" and "tangle" in checks.codes(each) for each in results)
