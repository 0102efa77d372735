"""The parts of a reading, and changes to them."""

import json
from functools import cache

import checks
import numpy as np
import pytest
from generators import pictures, props
from hypothesis import given, settings
from hypothesis import strategies as st
from linelift.core import InputError, Settings, edit_part, parts_of, solve_strokes, solve_wireframe, upright_pose
from linelift.core.formats.result_json import format_json
from linelift.core.recipes.recovery import with_recipes
from linelift.core.recipes.slicing import parts_by_slicing
from linelift.core.recipes.storage import packed_thing, unpacked_thing


def lines_of(name):
    return pictures.ruled(props.PROPS[name](), *pictures.view("orthographic"))


@cache
def solved(name, **options):
    return solve_strokes(lines_of(name), Settings(**options)).readings[0]


def number_of(reading, key):
    parts = parts_of(reading)
    return parts.index(max(parts, key=key))


def sizes(reading, like):
    return np.ptp(reading.vertices @ upright_pose(like)[:3, :3].T, axis=0)


def volume(reading):
    assert checks.is_closed(reading.polygons)
    return checks.volume(reading.vertices, reading.polygons)


@pytest.mark.parametrize("options", [{}, {"flip_depth": True}])
def test_parts_fill_the_mesh_and_rebuild_it(options):
    column = solved("column", **options)
    parts = parts_of(column)
    assert sorted(part.kind for part in parts) == ["box", "box", "turned"]
    again = edit_part(column, 0, locked=True)
    assert volume(again) == pytest.approx(volume(column), rel=1e-3)
    assert again.vertices.min(axis=0) == pytest.approx(column.vertices.min(axis=0), abs=1e-4)
    ends = np.array([part.centre @ part.axes[2] + part.sizes[2] * np.array([-0.5, 0.5]) for part in parts])
    heights = column.vertices @ parts[0].axes[2]
    assert (ends.min(), ends.max()) == pytest.approx((heights.min(), heights.max()), abs=1e-5)


@pytest.mark.parametrize(
    ("name", "kinds", "cuts"), [("chair", 6, 0), ("well", 3, 1), ("cake", 1, 0), ("watchtower", 3, 0)]
)
def test_slicing_finds_the_parts_of_a_bare_mesh(name, kinds, cuts):
    points, triangles, _ = pictures.triangle_mesh(props.PROPS[name]())
    parts = parts_by_slicing(points[:, [0, 2, 1]] * [1, 1, -1] / 5, triangles.tolist())
    assert (len(parts), sum(part.cut for part in parts)) == (kinds, cuts)


def test_a_wider_seat_takes_its_back_and_legs_along():
    chair = solved("chair")
    seat = number_of(chair, lambda part: part.sizes[0] * part.sizes[1])
    before = parts_of(chair)
    after = parts_of(wider := edit_part(chair, seat, width=1.5 * before[seat].sizes[0]))
    grown = [new.sizes[0] / old.sizes[0] for old, new in zip(before, after)]
    assert sorted(grown) == pytest.approx([1] * (len(grown) - 2) + [1.5] * 2)
    assert sizes(wider, chair) == pytest.approx(sizes(chair, chair) * (1.5, 1, 1))
    assert len(wider.faces) == len(chair.faces)


def test_a_locked_part_keeps_its_sizes():
    chair = solved("chair")
    seat, back = (number_of(chair, lambda part, axis=axis: part.sizes[0] * part.sizes[axis]) for axis in (1, 2))
    wider = edit_part(edit_part(chair, back, locked=True), seat, width=1.5 * parts_of(chair)[seat].sizes[0])
    assert parts_of(wider)[back].sizes == pytest.approx(parts_of(chair)[back].sizes)


@settings(max_examples=10, deadline=None, derandomize=True)
@given(st.floats(0.3, 4), st.sampled_from(["width", "depth", "height"]), st.integers(0, 2))
def test_a_typed_size_is_met_and_can_be_typed_back(share, name, number):
    column, axis = solved("column"), ["width", "depth", "height"].index(name)
    size = parts_of(column)[number].sizes[axis]
    changed = edit_part(column, number, **{name: share * size})
    assert parts_of(changed)[number].sizes[axis] == pytest.approx(share * size)
    assert volume(edit_part(changed, number, **{name: size})) == pytest.approx(volume(column), rel=1e-3)


def test_sides_chamfer_and_thickness_change_the_volume_as_they_should():
    column = solved("column")
    shaft, slab = number_of(column, lambda part: part.sizes[2]), number_of(column, lambda part: part.sizes[0])
    (width, _, height), (a, b, c) = parts_of(column)[shaft].sizes, parts_of(column)[slab].sizes
    free = volume(edit_part(column, shaft, sides=4)) - volume(column)
    assert free == pytest.approx(width**2 * min(height, sizes(column, column)[2] - 2 * c) * (1 - np.pi / 4), rel=0.05)
    lost = volume(column) - volume(edit_part(column, slab, chamfer=c / 8))
    assert lost == pytest.approx(2 * (a + b + c) * (c / 8) ** 2, rel=0.1)
    cake = solved("cake")
    wall = parts_of(cake)[0].sizes[0] / 20
    hollow = edit_part(cake, 0, thickness=wall)
    assert parts_of(hollow)[0].thickness == pytest.approx(wall) and volume(hollow) < volume(cake) * 0.8


@pytest.mark.parametrize(
    ("changes", "text"),
    [
        ({"colour": 1}, "A part has no 'colour'"),
        ({"width": -1}, "width must be a length"),
        ({"width": np.nan}, "width must be a length"),
        ({"sides": 2}, "sides must be 0 for a circle"),
        ({"height": 0}, "too thin"),
        ({"cut": 1}, "cut must be true or false"),
    ],
)
def test_a_bad_change_is_named(changes, text):
    with pytest.raises(InputError, match=text):
        edit_part(solved("column"), 0, **changes)


def test_a_wireframe_has_no_parts():
    reading = solve_wireframe(np.eye(4, 3), [(0, 1), (0, 2), (0, 3), (1, 2), (2, 3), (3, 1)]).readings[0]
    assert parts_of(reading) == []
    with pytest.raises(InputError, match="there is no part 0"):
        edit_part(reading, 0, width=1)


def test_one_thing_of_a_page_changes_alone():
    page = solve_strokes([*lines_of("column"), *(line + np.array([3, 0]) for line in lines_of("table"))]).readings[0]
    number = next(number for number, part in enumerate(parts_of(page)) if part.object == 1)
    changed = edit_part(page, number, height=2 * parts_of(page)[number].sizes[2])
    assert np.array_equal(*(each.vertices[each.vertex_objects == 0] for each in (page, changed)))
    assert volume(changed) > volume(page)


def test_a_stored_thing_comes_back_whole():
    column = with_recipes(solved("column"))
    back = unpacked_thing(json.loads(json.dumps(packed_thing(column))))
    assert back.polygons == column.polygons and back.on_paper == pytest.approx(column.on_paper)
    assert np.array_equal(*(edit_part(each, 0, sides=6).vertices for each in (back, column)))


def test_json_has_the_parts():
    result = solve_strokes(lines_of("column"))
    result.readings[0] = with_recipes(result.readings[0])
    parts = json.loads(format_json(result, 0))["parts"]
    assert [each["sizes"] for each in parts] == [each.sizes.tolist() for each in parts_of(result.readings[0])]
