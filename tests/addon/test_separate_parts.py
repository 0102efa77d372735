"""Parts set to Separate: the solid keeps one part, and the others are its children."""

import bpy
import numpy as np
import pytest
import scenes
from generators import pictures, props

STACK = props.block(3, 2, 0, 1) + props.block(1.2, 1, 1, 2.2)


@pytest.fixture
def solid():
    scenes.grease_pencil(pictures.ruled(STACK, *pictures.view("orthographic")))
    bpy.ops.linelift.sketch_to_solid(parts="separate")
    return bpy.context.object


def meshes():
    return [obj for obj in bpy.data.objects if obj.type == "MESH"]


def test_parts_stand_up_together_and_can_be_joined_again(solid):
    (upper,) = solid.children
    assert [len(each.data.polygons) for each in meshes()] == [6, 6]
    bpy.ops.linelift.update_solid(placement="upright")
    bpy.context.view_layer.update()
    below, above = scenes.world_points(solid), scenes.world_points(upper)
    assert above[:, 2].min() == pytest.approx(below[:, 2].max(), abs=1e-5)
    assert above.mean(axis=0)[:2] == pytest.approx(below.mean(axis=0)[:2], abs=1e-5)
    solid.linelift.settings.parts = "joined"
    bpy.ops.linelift.update_solid()
    assert meshes() == [solid] and len(bpy.data.meshes) == 1 and len(solid.data.polygons) > 10


def test_an_update_keeps_a_parts_object_and_asks_before_it_undoes_an_edit(solid):
    (upper,) = solid.children
    upper.name, before = "Crate", scenes.world_points(upper)
    upper.data.vertices[0].co.x += 0.1
    with pytest.raises(RuntimeError, match="was edited"):
        bpy.ops.linelift.update_solid()
    bpy.ops.linelift.update_solid(overwrite=True)
    assert [each.name for each in solid.children] == ["Crate"]
    assert np.allclose(scenes.world_points(upper), before, atol=1e-5)


TOWERS = props.block(4, 2, 0, 1) + props.block(1, 1, 1, 2.4, (-1.1, 0)) + props.block(0.8, 0.8, 1, 1.6, (1.1, 0))


@pytest.fixture
def towers():
    """A solid and its two parts, each named and painted."""
    scenes.grease_pencil(pictures.ruled(TOWERS, *pictures.view("orthographic")))
    bpy.ops.linelift.sketch_to_solid(parts="separate")
    solid = bpy.context.object
    parts = sorted(solid.children, key=lambda child: child.linelift.part)
    for part, name in zip(parts, ("First", "Second"), strict=True):
        part.name = name
        part.data.materials.append(bpy.data.materials.new(name))
    return solid, *parts


def test_after_a_part_is_deleted_the_others_keep_their_shapes(towers):
    solid, first, second = towers
    before = scenes.world_points(second)
    bpy.data.objects.remove(first)
    bpy.ops.linelift.update_solid()
    assert scenes.world_points(second) == pytest.approx(before, abs=1e-5)
    assert [len(each.data.materials) for each in solid.children if each != second] == [0]


def test_a_duplicate_of_a_part_is_left_alone(towers):
    solid, first, second = towers
    scenes.select(first)
    bpy.ops.object.duplicate()
    copy = bpy.context.object
    copy.name, copy.location.y = "A Copy", 3
    copy.data.vertices[0].co.x += 0.1
    before = [scenes.world_points(each) for each in (first, second, copy)]
    scenes.select(solid)
    bpy.ops.linelift.update_solid()
    assert np.array([scenes.world_points(each) for each in (first, second, copy)]) == pytest.approx(np.array(before))
    assert len(solid.children) == 3
