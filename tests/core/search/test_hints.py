"""Hints say what strokes are."""

import numpy as np
import pytest
from generators import pictures, props, random_scenes
from generators.hand import HANDS
from generators.likeness import looks_like
from linelift.core import Hint, InputError, Settings, parts_of, solve_strokes
from linelift.core.geometry.polygons import regular_polygon

VIEW = pictures.view("orthographic")
BOX = props.block(4, 2, 0, 4)


def codes(result):
    return [each.code for each in result.messages]


def on_the_front(x, z, width, height):
    corners = np.array([(x, -1, z), (x + width, -1, z), (x + width, -1, z + height), (x, -1, z + height), (x, -1, z)])
    return pictures.seen(BOX, corners, *VIEW)[:, :2]


def circle(x, y, diameter):
    return np.vstack([regular_polygon(48), [(0.5, 0)]]) * diameter + (x, y)


def test_hints_solve_a_stack_on_splayed_legs_that_is_missed_without():
    random = np.random.default_rng(80)
    parts, camera_pose = random_scenes.random_parts(random), random_scenes.random_camera_pose(random)
    lines, hints = random_scenes.drawn_from(parts, camera_pose)[0], random_scenes.true_hints(parts, camera_pose)
    result = solve_strokes(lines, hints=hints)
    assert looks_like(result.readings[0], parts) and "hint-unmet" not in codes(result)


def test_a_hint_overrules_the_ink_and_its_order_does_not_matter():
    lines = pictures.ruled(props.PROPS["factory"](), *VIEW)
    chimney = [number for number, line in enumerate(lines) if len(line) > 2 or line[:, 1].max() > 0.1]
    reading = solve_strokes(lines, hints=[Hint("box", chimney)]).readings[0]
    assert [bool(part.sides) for part in parts_of(reading)] == [True, True]
    backward = [len(lines) - 1 - each for each in chimney]
    other = solve_strokes([3 * line + 5 for line in lines[::-1]], hints=[Hint("box", backward)]).readings[0]
    assert np.ptp(other.vertices, axis=0) == pytest.approx(3 * np.ptp(reading.vertices, axis=0), rel=1e-3)


def test_a_hint_that_cannot_be_met_is_a_warning():
    lines = pictures.ruled(BOX, *VIEW)
    result = solve_strokes(lines, hints=[Hint("cut", range(len(lines)))])
    assert result.status != "ok" and "hint-unmet" in codes(result)


def test_nothing_is_left_out_and_a_detail_is_laid_in():
    lines = [*pictures.ruled(BOX, *VIEW), on_the_front(-1, 1, 1, 1), on_the_front(0.5, 1, 1, 1)]
    result = solve_strokes(lines, hints=[Hint("nothing", [len(lines) - 1]), Hint("detail", [len(lines) - 2])])
    assert result.status == "ok" and "decoration" not in codes(result) and "hinted-out" in codes(result)
    assert len(result.readings[0].detail_faces) == 1


def test_separate_layers_are_separate_parts():
    lower, upper = (props.block(2, 2, low, high) for low, high in ((0, 1), (1, 2.5)))
    whole = lower + upper
    corners = np.array([(x, y, z) for z in (0, 1, 2.5) for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1))], float)
    spots = pictures.seen(whole, corners, *VIEW)
    far = spots[:4, 2].argmin()
    near = [each for each in range(4) if each != far]
    rings = [
        [(a + 4 * level, (a + 1) % 4 + 4 * level) for a in range(4) if level == 2 or far not in (a, (a + 1) % 4)]
        for level in range(3)
    ]
    below, above = rings[0] + [(a, a + 4) for a in near], rings[1] + rings[2] + [(a + 4, a + 8) for a in near]
    lines, layers = list(spots[np.array(below + above), :2]), ["base"] * len(below) + ["lid"] * len(above)
    assert len(parts_of(solve_strokes(lines).readings[0])) == 1
    assert len(parts_of(solve_strokes(lines, layers=layers).readings[0])) == 2


@pytest.mark.parametrize(("kind", "round_depth"), [("prism", False), ("turned", True), ("blob", True)])
def test_a_flat_outline_takes_the_hinted_shape(kind, round_depth):
    reading = solve_strokes([circle(0, 0, 2)], hints=[Hint(kind, [0])]).readings[0]
    assert (np.ptp(reading.vertices[:, 2]) > 1.5) == round_depth


def test_flat_outlines_may_be_parts_of_several_kinds():
    slab = np.array([(-2, -1), (2, -1), (2, 1), (-2, 1), (-2, -1)], float)
    hints = [Hint("box", [0]), Hint("turned", [1])]
    reading = solve_strokes([slab, circle(2, 1, 1.6)], hints=hints).readings[0]
    assert sorted(part.sides for part in parts_of(reading)) == [0, 4]


@pytest.mark.parametrize("by_hand", [False, True])
def test_details_finds_every_window_of_a_crowded_facade(by_hand):
    gap = 0.3 if by_hand else 0.12
    windows = [
        on_the_front(-1.85 + 0.95 * i, 0.2 + 0.92 * j, 0.95 - gap, 0.92 - gap) for i in range(4) for j in range(4)
    ]
    lines = [*pictures.ruled(BOX, *VIEW), *(each[k : k + 2] for each in windows for k in range(4))]
    result = solve_strokes(pictures.freehand(lines, HANDS["loose"]) if by_hand else lines, Settings(details="recess"))
    assert result.status == "ok" and len(result.readings[0].detail_faces) == 16


@pytest.mark.parametrize(
    ("options", "text"),
    [
        ({"hints": [Hint("sofa", [0])]}, "hint 0: the kind must be one of"),
        ({"hints": [Hint("box", [5])]}, "hint 0: there is no stroke 5"),
        ({"hints": [Hint("box", 0)]}, "must be a list of numbers"),
        ({"hints": [Hint("box", [0]), Hint("cut", [0])]}, "hint 1: stroke 0 is in an earlier hint"),
        ({"hints": [("box", [0])]}, "must be a Hint"),
        ({"layers": ["a", "b"]}, "there are 2 layers for 1 strokes"),
        ({"colours": [(2, 0, 0)]}, "colour 0 must be three numbers"),
        ({"fills": [circle(0, 0, 1)]}, "fill 0 must be an outline and a colour"),
    ],
)
def test_bad_hints_and_colours_are_named(options, text):
    with pytest.raises(InputError, match=text):
        solve_strokes([circle(0, 0, 1)], **options)


def test_a_drawing_that_is_all_nothing_fails_plainly():
    assert codes(solve_strokes([circle(0, 0, 1)], hints=[Hint("nothing", [0])]))[0] == "no-lines"
