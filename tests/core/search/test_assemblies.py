"""Things made of parts, through the public API."""

from functools import cache
from itertools import pairwise

import checks
import numpy as np
import pytest
from generators import doodles, pictures, props
from generators.hand import HANDS
from hypothesis import given, settings
from hypothesis import strategies as st
from linelift.core import Settings, solve_strokes
from linelift.core.formats import format_obj
from linelift.core.meshing.objects import split_assemblies, split_objects
from window.drawings import COTTAGE

PILLAR = props.block(2.4, 2, 0, 0.6) + props.rod(0.4, 0.6, 2.2) + props.block(1.6, 1.4, 2.2, 2.6)


def ruled(solid, view="orthographic"):
    return pictures.ruled(solid, *pictures.view(view))


@cache
def solved(name, view, by_hand=False):
    lines = ruled(props.PROPS[name](), view)
    return solve_strokes(pictures.freehand(lines, HANDS["steady"]) if by_hand else lines)


CASES = [
    ("table", "isometric", False),
    ("chair", "orthographic", True),
    ("house with a chimney", "two-point", True),
    ("barn", "oblique", True),
    ("truck", "orthographic", False),
    ("fireplace", "three-point", False),
    ("observatory", "two-point", False),
    ("mallet", "orthographic", True),
    ("spool", "three-point", True),
]


@pytest.mark.parametrize("case", CASES, ids=str)
def test_a_prop_becomes_that_object(case):
    assert pictures.is_like(solved(*case).readings[0], props.PROPS[case[0]]())


@pytest.mark.parametrize(
    "solid",
    [
        props.block(2.4, 1.6, 0, 1.2) + props.tapered(2.4, 1.6, 2.1, 1.3, 1.2, 1.35),
        props.block(4, 1.6, 0, 0.7) + props.tapered(2.6, 1.6, 1.5, 1.6, 0.7, 1.35),
    ],
    ids=["chamfered lid", "car"],
)
def test_a_back_with_too_few_faces_gives_way_to_symmetric_parts(solid):
    result = solve_strokes(pictures.freehand(ruled(solid), HANDS["steady"]))
    assert result.status == "ok"
    assert pictures.is_like(result.readings[0], solid)


@pytest.mark.parametrize("case", CASES[:7], ids=str)
def test_the_mesh_has_no_triangles_or_slivers_from_the_booleans(case):
    reading = solved(*case).readings[0]
    flat = [
        each for each, face in zip(reading.polygons, reading.polygon_faces) if reading.faces[face].surface == "plane"
    ]
    assert checks.is_closed(reading.polygons)
    assert sum(len(each) == 3 for each in flat) == 2 * (case[0] == "barn")
    size = np.linalg.norm(np.ptp(reading.vertices, axis=0))
    assert min(np.linalg.norm(checks.area_vector(reading.vertices[list(each)])) for each in flat) > 2e-4 * size**2


def test_legs_that_are_drawn_unevenly_come_out_equal():
    chair = solved(*CASES[1]).readings[0]
    areas = sorted(np.linalg.norm(checks.area_vector(chair.vertices[list(face.loops[0])])) for face in chair.faces)
    assert areas[3] == pytest.approx(areas[0], rel=1e-6)


def test_the_far_wheels_are_supplied_and_marked_as_inferred():
    truck = solved(*CASES[4]).readings[0]
    treads = [number for number, face in enumerate(truck.faces) if face.surface == "cylinder"]
    assert len(treads) == 4 and np.isin(treads, truck.inferred_faces).sum() in (1, 2)


def test_a_part_that_bears_nothing_gets_no_hidden_twin():
    porch = props.block(3, 2, 0, 2) + props.block(1, 0.6, 0, 1, (0, -1.3))
    assert len(solve_strokes(ruled(porch)).readings[0].faces) == 10


def test_a_door_and_a_window_do_not_change_a_house_with_a_chimney():
    turn, camera = pictures.view("orthographic")
    house = props.PROPS["house with a chimney"]()
    wall = pictures.seen(house, np.array([(-1.5, -1, 0), (1.5, -1, 0), (1.5, -1, 1.4), (-1.5, -1, 1.4)]), turn, camera)
    left, right = (doodles.on_face(wall[:, :2], (a, 0), (a + 0.5, 0), (a + 0.5, 1), (a, 1)) for a in (0, 0.5))
    lines = pictures.ruled(house, turn, camera) + doodles.door(left) + doodles.window(right)
    result = solve_strokes(pictures.freehand(lines, HANDS["steady"]))
    assert len(result.readings[0].faces) == 12 and "decoration" in checks.codes(result)


@pytest.mark.parametrize("seed", range(2))
def test_a_long_slope_of_a_roof_is_not_taken_for_an_axis(seed):
    house = props.PROPS["house with a chimney"]()
    lines = pictures.ruled(house, *pictures.view("orthographic"))
    result = solve_strokes(pictures.freehand(lines, HANDS["steady"], seed))
    assert result.status == "ok" and pictures.is_like(result.readings[0], house)


def test_one_line_on_the_floor_shows_an_axis():
    # Of the lines across the house, only the foot of the gable is long enough to be seen as straight.
    random = np.random.default_rng(13)
    strokes = []
    for corners in COTTAGE:
        corners = corners + random.normal(0, 1.5, (len(corners), 2))
        sides = [np.linspace(a, b, 9)[1:] + random.normal(0, 0.6, (8, 1)) * [1, 0] for a, b in pairwise(corners)]
        strokes.append(np.vstack([corners[:1], *sides]).round() * [1, -1])
    result = solve_strokes(strokes)
    assert result.status == "ok" and len(result.readings[0].faces) == 12


def hip_roofed(view, seed):
    """Its outline is nearly a box's."""
    cottage = props.block(3, 2, 0, 1.2) + props.tapered(3.3, 2.3, 1.4, 0, 1.2, 1.9)
    lines = pictures.ruled(cottage, *pictures.view(view, seed))
    return cottage, solve_strokes(pictures.freehand(lines, HANDS["loose"], seed))


def test_parts_are_tried_where_a_box_fits_only_by_bending_the_paper():
    cottage, result = hip_roofed("three-point", 1)
    assert pictures.is_like(result.readings[0], cottage)


def test_a_solid_that_strays_from_a_steady_hand_is_not_passed_as_right():
    cottage, result = hip_roofed("two-point", 2)
    assert pictures.is_like(result.readings[0], cottage) or "far-from-lines" in checks.codes(result)


def test_adding_a_part_leaves_the_others_as_they_were():
    def proportions(solid):
        reading = solve_strokes(ruled(solid), Settings(parts="separate")).readings[0]
        volumes = sorted(map(checks.solid_volume, split_objects(reading)), reverse=True)
        return np.array(volumes) / volumes[0]

    assert proportions(PILLAR + props.block(0.5, 0.5, 2.6, 3))[:3] == pytest.approx(proportions(PILLAR), rel=0.05)


def test_separate_parts_are_closed_objects_of_one_assembly():
    box = [line + np.array([2, 0]) for line in ruled(props.block(2, 1.4, 0, 1))]
    reading = solve_strokes(ruled(PILLAR) + box, Settings(parts="separate")).readings[0]
    assert sorted(len(split_objects(each)) for each in split_assemblies(reading)) == [1, 3]
    assert sorted(len(each.faces) for each in split_objects(reading)) == [3, 6, 6, 6]
    assert all(checks.solid_volume(each) > 0 for each in split_objects(reading))
    assert len(reading.cameras) == format_obj(reading).count("\no ") == 4


@settings(max_examples=2)
@given(st.integers(1, 999), st.floats(-5, 5))
def test_moving_scaling_and_reordering_change_nothing(seed, magnitude):
    random, scale = np.random.default_rng(seed), 10**magnitude
    strokes = pictures.freehand(ruled(props.PROPS["barn"](), "oblique"), HANDS["steady"])
    changed = [(strokes[k][:: random.choice([1, -1])] + seed) * scale for k in random.permutation(len(strokes))]
    volume = checks.solid_volume(solve_strokes(changed).readings[0]) / scale**3
    assert volume == pytest.approx(checks.solid_volume(solved(*CASES[3]).readings[0]), rel=0.02)
