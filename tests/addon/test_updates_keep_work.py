"""Update keeps what it can, and asks before it discards the rest. Real Size takes along all that sits on a solid."""

import bpy
import numpy as np
import pytest
import scenes
from generators import shapes
from on_solids import add_camera, apply, draw, on_the_front

BLOCK = shapes.l_block().seen_from()


@pytest.fixture
def solid():
    scenes.grease_pencil(scenes.lines_of(BLOCK))
    bpy.ops.linelift.sketch_to_solid()
    return bpy.context.object


@pytest.mark.parametrize("name", ["UVMap", "bevel_weight_edge", "crease_edge"])
def test_update_asks_before_it_discards_an_edited_attribute(solid, name):
    for mode in ("EDIT", "OBJECT"):
        bpy.ops.object.mode_set(mode=mode)
    bpy.ops.linelift.update_solid()
    setattr(solid.data.attributes[name].data[0], *(("vector", (0.3, 0.3)) if name == "UVMap" else ("value", 0.3)))
    with pytest.raises(RuntimeError, match="was edited"):
        bpy.ops.linelift.update_solid()
    assert bpy.ops.linelift.update_solid(overwrite=True) == bpy.ops.linelift.update_solid() == {"FINISHED"}


def test_update_keeps_the_materials_of_faces_without_asking(solid):
    def painted():
        return {(*np.round(face.center[:], 2) + 0, face.material_index) for face in solid.data.polygons}

    for number, face in enumerate(solid.data.polygons):
        solid.data.materials.append(bpy.data.materials.new("Paint"))
        face.material_index = number
    before = painted()
    scenes.move_points(bpy.data.objects["Sketch"], lambda points: points[::-1] * 2)
    bpy.ops.linelift.update_solid()
    solid.linelift.real_size = max(solid.dimensions) / 2
    assert painted() == before


@pytest.fixture
def box():
    """A solid that lies round the origin, with a pocket drawn on its front."""
    scenes.grease_pencil(scenes.lines_of(shapes.box().seen_from()))
    bpy.ops.linelift.sketch_to_solid(placement="upright", size=2)
    solid = bpy.context.object
    points = scenes.world_points(solid)
    solid.location = solid.location[:] - (points.min(axis=0) + points.max(axis=0)) / 2
    solid.location.y += np.ptp(points[:, 1]) / 2 - 1
    add_camera()
    outline = on_the_front([(-0.2, -0.2), (0.2, -0.2), (0.2, 0.2), (-0.2, 0.2), (-0.2, -0.2)])
    draw(outline, mode="cut", depth=0.3).linelift.target = solid
    scenes.select(solid)
    return solid


@pytest.mark.parametrize("how", ["at once", "by an update"])
def test_real_size_takes_the_steps_and_their_strokes_along(box, how):
    tool = box.modifiers[0].object
    tool.location.x, sketch = 0.1, tool.linelift.sketch
    before, origin = scenes.shown_volume(box), np.array(box.location)
    corners = scenes.world_points(tool)
    if how == "at once":
        box.linelift.real_size = 6
    else:
        box.linelift.settings.size = 6
        bpy.ops.linelift.update_solid()
    assert scenes.shown_volume(box) == pytest.approx(27 * before, rel=1e-4)
    assert scenes.world_points(tool) - origin == pytest.approx(3 * (corners - origin), abs=1e-4)
    assert np.array(sketch.matrix_world)[:3] == pytest.approx(np.column_stack([3 * np.eye(3), -2 * origin]), abs=1e-4)


def test_applied_steps_are_creased_like_their_solid_whose_own_weights_stay(box):
    for name in ("crease_edge", "bevel_weight_edge"):
        box.data.attributes[name].data.foreach_set("value", [0.5] * 6 + [0] * 6)
    uvs = {each.vector[:] for each in box.data.uv_layers[0].uv}
    apply(box)
    weights = [each.value for each in box.data.attributes["bevel_weight_edge"].data]
    creases = [each.value for each in box.data.attributes["crease_edge"].data]
    assert (weights.count(0.5), weights.count(1), creases.count(0.5)) == (6, 12, 6)
    assert all(crease == 1 for crease, weight in zip(creases, weights) if weight == 1) and creases.count(0) >= 6
    assert uvs <= {each.vector[:] for each in box.data.uv_layers[0].uv}
