"""Guides, overshoots, repeats, shadows and frames are set aside, and counted."""

import numpy as np
import pytest
from generators import doodles, hand, pictures, props, shapes, studio
from hypothesis import given
from hypothesis import strategies as st
from linelift.core import InputError, solve_drawing, solve_strokes
from linelift.core.cleanup.frames import frame_lines
from linelift.core.cleanup.habits import clean
from linelift.core.cleanup.repeats import find_repeats
from linelift.core.geometry.polylines import resampled
from linelift.core.model import Linework
from manifold3d import CrossSection
from scipy.spatial import ConvexHull, cKDTree

STEP = props.whole(props.block(3, 2, 0, 1), props.block(1.2, 2, 1, 2.2, (-0.9, 0)))
VIEW = pictures.view("two-point")
LINES, GUIDES = pictures.ruled(STEP, *VIEW), studio.guide_box(STEP, *VIEW)
BLOCK = shapes.l_block().seen_from()


def cleaned(strokes, weights):
    return clean(Linework(list(strokes), [False] * len(strokes), list(weights))).linework


def dense(lines):
    return np.vstack([resampled(each, 0.003) for each in lines])


def rectangle(low, high):
    return np.array([low, (high[0], low[1]), high, (low[0], high[1]), low], float)


@pytest.mark.parametrize("seed", range(3))
def test_only_the_objects_lines_are_left(seed):
    left = cleaned(*studio.designed(LINES, GUIDES, seed))
    assert {each.code for each in left.notes} == {"guides", "hatching", "overshoots", "repeats"}
    assert np.quantile(cKDTree(dense(LINES)).query(dense(left.strokes))[0], 0.98) < 0.015
    assert cKDTree(dense(left.strokes)).query(dense(LINES))[0].max() < 0.02


@given(st.integers(0, 99), st.floats(0.01, 100))
def test_order_and_the_unit_of_weight_change_nothing(seed, scale):
    strokes, weights = studio.designed(LINES, GUIDES)
    order = np.random.default_rng(seed).permutation(len(strokes))
    ours, theirs = (
        cleaned(strokes, weights),
        cleaned([strokes[each] for each in order], scale * np.array(weights)[order]),
    )
    assert cKDTree(np.vstack(ours.strokes)).query(np.vstack(theirs.strokes))[0].max() < 1e-9


@pytest.mark.parametrize("weighed", [True, False])
def test_a_designers_sketch_becomes_its_solid(weighed):
    strokes, weights = studio.designed(LINES, GUIDES if weighed else [])
    result = solve_strokes([each * 300 for each in strokes], weights=weights if weighed else None)
    assert result.status == "ok" and pictures.is_like(result.readings[0], STEP)
    (ends,) = (each.ink for each in result.messages if each.code == "overshoots")
    assert cKDTree(np.vstack(strokes) * 300).query(ends[..., :2])[0].max() < 2


@pytest.mark.parametrize("seed", range(3))
def test_many_short_passes_are_one_line(seed):
    passes = studio.overdrawn(LINES, seed)
    left = cleaned(passes, [1] * len(passes))
    assert len(passes) > 4 * len(LINES) and len(left.strokes) <= len(LINES) + 2
    assert cKDTree(dense(left.strokes)).query(dense(LINES))[0].max() < 0.02


def test_an_overdrawn_house_is_a_house():
    house = props.whole(props.block(3, 2, 0, 1.5), props.tapered(3, 2, 3, 0, 1.5, 2.4))
    result = solve_strokes(studio.overdrawn(pictures.ruled(house, *VIEW)))
    assert result.status == "ok" and pictures.is_like(result.readings[0], house)


def test_the_edges_of_a_thin_plate_are_no_repeats():
    lines = pictures.ruled(props.block(3, 2, 0, 0.04), *VIEW)
    assert len(cleaned(lines, [1] * len(lines)).strokes) == len(lines)


def test_a_guide_that_is_nearly_bold_goes_with_its_box():
    drum = props.rod(1, 0, 2)
    lines, guides = pictures.ruled(drum, *VIEW), studio.guide_box(drum, *VIEW)
    weights = [1] * len(lines) + [0.7] + [0.25] * 11
    assert len(cleaned(lines + guides, weights).strokes) == len(lines)


def test_an_outline_among_receding_guides_is_a_solid():
    silo = CrossSection([[(0, 0), (0.8, 0), (0.8, 2), (0.55, 2.5), (0, 2.9)]]).revolve(48)
    view = pictures.view("orthographic")
    points, guides = np.vstack(pictures.ruled(silo, *view)), studio.guide_box(silo, *view)
    hull = ConvexHull(points).vertices
    result = solve_strokes([points[[*hull, hull[0]]], *guides], weights=[1] + [0.25] * len(guides))
    assert pictures.is_like(result.readings[0], silo)


def test_thin_inner_edges_are_no_guides():
    box = props.block(3, 2, 0, 1.5)
    lines = pictures.ruled(box, *VIEW)
    middle = min(np.vstack(lines), key=np.linalg.norm)
    weights = [0.3 if np.isclose(each, middle).all(axis=1).any() else 1 for each in lines]
    assert weights.count(0.3) == 3 and not cleaned(lines, weights).notes


def test_an_ordinary_sketch_is_left_alone():
    strokes = pictures.freehand(LINES, hand.HANDS["steady"])
    assert all(a is b for a, b in zip(cleaned(strokes, [1] * len(strokes)).strokes, strokes, strict=True))


def test_the_main_mass_is_found_among_guides_as_bold_as_it():
    house = props.whole(props.block(2, 2, 0, 2.6), props.tapered(2, 2, 2, 0, 2.6, 3.6))
    levels = [props.block(2, 2, low, low + 0.7) for low in (0.4, 1.5)] + [props.block(0.7, 2, 0, 3.6)]
    corners = [np.reshape(each.bounding_box(), (2, 3)) for each in (house, *levels)]
    guides = [line for each in corners for line in studio.box_lines(each, house, *VIEW)]
    result = solve_strokes(studio.designed(pictures.ruled(house, *VIEW), guides)[0])
    assert result.status == "doubtful" and doodles.is_kind(result.readings[0], "house")
    assert "only the main shape" in " ".join(each.text for each in result.messages)


@pytest.mark.parametrize("exact", [True, False])
def test_a_double_frame_and_its_title_block_are_set_aside(exact):
    title = [rectangle((2, -5), (7, -4)), np.array([(4.0, -5), (4, -4)]), np.array([(2.2, -4.8), (2.5, -4.2)])]
    lines = [rectangle((-7.4, -5.4), (7.4, 5.4)), rectangle((-7, -5), (7, 5)), *title, *BLOCK.points[BLOCK.edges, :2]]
    points, names = np.unique(
        np.vstack([each[[i, i + 1]] for each in lines for i in range(len(each) - 1)]), axis=0, return_inverse=True
    )
    result = solve_drawing(points, names.reshape(-1, 2)) if exact else solve_strokes(lines)
    assert result.status == "ok" and hand.shape_error(result.readings[0], BLOCK) < 1e-4
    assert [each.code for each in result.messages] == ["frame"]


def test_an_outline_that_the_drawing_meets_is_no_frame():
    outer, inner = rectangle((0, 0), (4, 3)), rectangle((1, 1), (3, 2))
    assert not frame_lines([outer, inner, *np.stack([outer, inner], axis=1)[:4]]).any()


@pytest.mark.parametrize(("weights", "cause"), [([1], "1 weights for 2"), ([1, -1], "weight 1"), (["a", 1], "numbers")])
def test_malformed_weights(weights, cause):
    with pytest.raises(InputError, match=cause):
        solve_strokes(LINES[:2], weights=weights)


def test_many_passes_from_end_to_end_are_one_line():
    strokes = [each for seed in range(5) for each in pictures.freehand(LINES, hand.HANDS["steady"], seed)]
    assert len(cleaned(strokes, [1] * len(strokes)).strokes) < 2 * len(LINES)


def test_a_few_arcs_that_overlap_are_no_habit():
    starts = np.arange(0, 2 * np.pi, np.pi / 3)
    arcs = [np.column_stack([np.cos(each), np.sin(each)]) / 2 for each in np.linspace(starts, starts + 1.4, 30).T]
    strokes = [each / 4 + (0.6, 0) for each in arcs] + [each / 3 - (0.6, 0) for each in arcs[:5]] + list(LINES)
    assert find_repeats(strokes).merged.any()
    assert not cleaned(strokes, [1] * len(strokes)).notes
