"""A step changes a mesh only where its part meets it, and Apply Steps gives what was shown."""

from collections import Counter

import bpy
import checks
import meshes
import numpy as np
import pytest
import scenes
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from linelift.addon.blender import compat
from linelift.addon.booleans import steps
from manifold3d import CrossSection
from on_solids import SQUARE, add_camera, apply, box_lines, draw

BOX = box_lines((-0.5, -0.6, 1), (0.3, 0.2, 1.7))
FLUSH_BOX = box_lines((0.2, -1, 1), (1, 0, 1.6))
# The square is 0.5 by 0.6. Each has its options, and the change in volume.
STEPS = {
    "add": ({"mode": "add", "depth": 0.4}, 0.12),
    "cut": ({"mode": "cut", "depth": 0.4}, -0.12),
    "outline": ({}, 0),
}
ATTRIBUTES = [
    *((name, "FLOAT", "EDGE") for name in ("crease_edge", "bevel_weight_edge")),
    *((name, "FLOAT2", "CORNER") for name in ("UVMap", "Lightmap")),
    ("crease_vert", "FLOAT", "POINT"),
    ("Paint", "FLOAT_COLOR", "POINT"),
    ("Wear", "FLOAT", "FACE"),
]
FIELDS = {"FLOAT2": "vector", "FLOAT_VECTOR": "vector", "FLOAT_COLOR": "color"}


@pytest.fixture(autouse=True)
def camera(fresh_scene):
    add_camera()


def shown(obj):
    return obj.evaluated_get(bpy.context.evaluated_depsgraph_get())


def volume(obj):
    """Of all its shells, about the world's origin, so that an open one has a volume too."""
    points = scenes.world_points(obj)
    return sum(checks.area_vector(points[list(each)]) @ points[each[0]] for each in scenes.polygons(obj)) / 3


def decorate(obj, seed):
    """Give everything that a modeller may have set a value of its own."""
    mesh, random = obj.data, np.random.default_rng(seed)
    for name in ("Wood", "Iron", "Moss"):
        mesh.materials.append(bpy.data.materials.new(name))
    mesh.uv_layers.active = mesh.uv_layers.new(name="Lightmap")
    for name, kind, domain in ATTRIBUTES:
        data = (mesh.attributes.get(name) or mesh.attributes.new(name, kind, domain)).data
        width = {"FLOAT2": 2, "FLOAT_COLOR": 4}.get(kind, 1)
        data.foreach_set(FIELDS.get(kind, "value"), random.random(len(data) * width, np.float32))
    mesh.color_attributes.active_color_name = "Paint"
    for elements, name, count in [
        (mesh.polygons, "material_index", 3),
        (mesh.polygons, "use_smooth", 2),
        (mesh.edges, "use_seam", 2),
        (mesh.edges, "use_edge_sharp", 2),
    ]:
        elements.foreach_set(name, random.integers(count, size=len(elements)).tolist())
    group = obj.vertex_groups.new(name="Arm")
    for index in range(len(mesh.vertices)):
        group.add([index], random.random(), "REPLACE")


def contents(obj):
    """Each vertex, edge, face and corner as the places of its vertices, with all its values."""
    mesh = obj.data
    places = [vertex.co[:] for vertex in mesh.vertices]
    faces = [frozenset(places[each] for each in face.vertices) for face in mesh.polygons]
    found = {
        "POINT": [(frozenset([places[each.index]]), *(g.weight for g in each.groups)) for each in mesh.vertices],
        "EDGE": [
            (frozenset(places[each] for each in edge.vertices), edge.use_seam, edge.use_edge_sharp)
            for edge in mesh.edges
        ],
        "FACE": [
            (corners, *np.round(face.normal, 2), face.use_smooth, face.material_index)
            for corners, face in zip(faces, mesh.polygons)
        ],
        "CORNER": [(corners, places[each]) for corners, face in zip(faces, mesh.polygons) for each in face.vertices],
    }
    for attribute in (mesh.attributes[name] for name, *_ in ATTRIBUTES):
        values = [tuple(np.ravel(getattr(each, FIELDS.get(attribute.data_type, "value")))) for each in attribute.data]
        found[attribute.domain] = [(*row, value) for row, value in zip(found[attribute.domain], values)]
    return Counter((domain, *row) for domain, rows in found.items() for row in rows)


def lies_away(places, matrix, low, high):
    """Whether the box round the places misses that between two corners."""
    points = np.array(list(places)) @ matrix[:3, :3].T + matrix[:3, 3]
    return ((points.min(axis=0) > high) | (points.max(axis=0) < low)).any()


@pytest.mark.parametrize("kind", meshes.KINDS)
@settings(max_examples=3, phases=[Phase.generate])
@given(st.sampled_from(list(STEPS)), st.floats(-0.8, 0), st.floats(-0.4, 0.2), st.integers(0, 99))
def test_an_applied_step_leaves_every_vertex_and_attribute_away_from_the_part(kind, step, x, z, seed):
    bpy.data.batch_remove([obj for obj in bpy.data.objects if obj.type != "CAMERA"])
    decorate(target := meshes.KINDS[kind](), seed)
    before, size = contents(target), volume(target)
    options, change = STEPS[step]
    draw([SQUARE[0] + (x, 0, z)], target=target.name, **options)
    part = scenes.world_points(target.modifiers[0].object)
    as_shown = volume(shown(target))
    apply(target)
    after, matrix = contents(target), np.array(target.matrix_world)
    bounds = part.min(axis=0) - 1e-3, part.max(axis=0) + 1e-3
    away = Counter({row: count for row, count in before.items() if lies_away(row[1], matrix, *bounds)})
    assert len(away) > len(before) / 2 and not away - after
    assert not [row for row in after - before if row[0] == "POINT" and lies_away(row[1], matrix, *bounds)]
    assert volume(target) == pytest.approx(as_shown, abs=1e-3) == pytest.approx(size + change, abs=0.015)
    maps = target.data.uv_layers
    assert (maps.keys(), maps.active_index, maps[0].active_render) == (["UVMap", "Lightmap"], 1, True)
    assert target.data.color_attributes.active_color_name == "Paint" and not target.modifiers


@pytest.mark.parametrize("has_manifold", {False, compat.HAS_MANIFOLD_SOLVER})
@pytest.mark.parametrize(("lines", "change"), [(BOX, 0.448), (FLUSH_BOX, 0.48)], ids=["free", "flush"])
@pytest.mark.parametrize("kind", ["on a slab", "array"])
def test_shells_that_touch_all_stay(kind, lines, change, has_manifold, monkeypatch):
    monkeypatch.setattr(compat, "HAS_MANIFOLD_SOLVER", has_manifold)  # Blender 4.3 has none
    target = meshes.KINDS.get(kind, meshes.cube)()
    if kind == "array":
        target.modifiers.new("Array", "ARRAY").relative_offset_displace = (-1, 0, 0)
    before = volume(shown(target))
    draw(lines)
    assert volume(shown(target)) == pytest.approx(before + change, abs=0.02)
    apply(target)
    assert volume(target) == pytest.approx(before + change, abs=0.02) and not target.modifiers


def test_fusing_shells_is_the_last_resort_and_is_reported(capfd, monkeypatch):
    monkeypatch.setattr(steps, "_solvers", lambda _: [("EXACT", False), ("EXACT", True)])
    target = meshes.KINDS["sunk in a slab"]()
    draw(BOX)
    assert "are fused" in capfd.readouterr().out
    assert scenes.shown_volume(target) == pytest.approx(11.9 + 0.448, abs=0.02)


def test_a_step_that_every_solver_would_ruin_is_refused(monkeypatch):
    monkeypatch.setattr(steps, "_solvers", lambda _: [("EXACT", False)])
    target = meshes.KINDS["on a slab"]()
    sketch = scenes.grease_pencil(BOX)
    before = scenes.census()
    with pytest.raises(RuntimeError, match=r"would lose a piece of it \(at .*shells that touch"):
        bpy.ops.linelift.draw_on_solid()
    assert scenes.census() == before and not target.modifiers and not sketch.data.layers[0].hide


def test_a_step_that_has_become_harmful_is_not_applied():
    target = meshes.cube()
    draw(BOX)
    meshes.joined(target, meshes.cube((0, 0, -1.25), (1.5, 1.5, 0.25)))
    before = scenes.census()
    with pytest.raises(RuntimeError, match=r"'Cube Added' does not work on 'Cube'.*shells that touch"):
        bpy.ops.linelift.apply_steps()
    assert scenes.census() == before and len(target.modifiers) == 1


def test_a_cut_goes_through_joined_shells():
    target = meshes.joined(meshes.cube(), meshes.cube((0, 1.25, 0), (1.5, 0.25, 1.5)))
    draw(SQUARE, mode="cut")
    assert volume(shown(target)) == pytest.approx(12.5 - 0.3 * 2.5, abs=0.03)


@pytest.mark.parametrize("thickness", [0.001, 0.0004])
@pytest.mark.parametrize(("mode", "area"), [("cut", 3.7), ("auto", 4), ("add", 4)])
def test_a_thin_sheet_keeps_its_thickness(mode, area, thickness):
    sheet = meshes.cube((0, thickness / 2 - 1, 0), (1, thickness / 2, 1))
    draw(SQUARE, mode=mode)
    apply(sheet)
    back = [face for face in sheet.data.polygons if face.normal.y > 0.9]
    assert checks.is_closed(scenes.polygons(sheet)) and sum(each.area for each in back) == pytest.approx(area, abs=0.02)
    assert [face.center.y + 1 for face in back] == pytest.approx([thickness] * len(back), abs=1e-6)


@pytest.mark.parametrize("kind", ["cube", "unevenly scaled", "on a slab"])
def test_outlines_end_in_their_face_and_carry_on_its_texture(kind):
    target = meshes.KINDS[kind]()
    target.data.materials.append(None)
    target.data.materials.append(bpy.data.materials.new("Wall"))
    target.data.polygons.foreach_set("material_index", [face.normal.y < -0.9 for face in target.data.polygons])
    for loop, uv in zip(target.data.loops, target.data.uv_layers[0].uv):
        uv.vector = scenes.world_points(target)[loop.vertex_index, ::2]
    before, middle = volume(target), SQUARE[0][:4].mean(axis=0)
    draw([(SQUARE[0] - middle) * 2.4 + (0, -1, 0.1)])
    draw([SQUARE[0] - middle + (0, -1, 0.1)])
    apply(target)
    mesh, points = target.data, scenes.world_points(target)
    details = [face for face, flag in zip(mesh.polygons, mesh.attributes["linelift_detail"].data) if flag.value]
    corners = [mesh.loops[each] for face in details for each in face.loop_indices]
    assert len(details) > 1 and {face.material_index for face in details} == {1}
    assert points[[each.vertex_index for each in corners], 1] == pytest.approx(-1, abs=1e-5)
    uvs = np.array([mesh.uv_layers[0].uv[each.index].vector for each in corners])
    assert uvs == pytest.approx(points[[each.vertex_index for each in corners], ::2], abs=1e-4)
    assert scenes.solid_volume(target) == pytest.approx(before, abs=1e-5)


def test_a_cut_beside_an_earlier_part_leaves_no_groove():
    target = meshes.cube()
    draw(box_lines((-1, 0, 1), (1, 1, 1.8)))
    draw([np.array([(-0.4, 0, 1), (-0.4, -0.6, 1), (0.4, -0.6, 1), (0.4, 0, 1), (-0.4, 0, 1)])], mode="cut", depth=0.3)
    apply(target)
    lengths = np.linalg.norm(np.diff(scenes.world_points(target)[target.data.edge_keys, :], axis=1), axis=2)
    assert lengths.min() > 0.1 and scenes.solid_volume(target) == pytest.approx(9.6 - 0.144, abs=0.03)


@pytest.mark.parametrize("mapped", ["before", "after"])
def test_new_faces_get_uvs_of_their_own_at_the_meshs_scale(mapped):
    target = meshes.cube()
    uvs = [each.vector[:] for each in target.data.uv_layers[0].uv]
    if mapped == "after":
        target.data.uv_layers.remove(target.data.uv_layers[0])
    draw(BOX)
    draw(SQUARE, mode="cut")
    if mapped == "after":
        target.data.uv_layers.new().uv.foreach_set("vector", np.ravel(uvs))
    apply(target)
    mesh = target.data
    islands = [np.array([mesh.uv_layers[0].uv[each].vector for each in face.loop_indices]) for face in mesh.polygons]
    areas = [CrossSection([each]).area() for each in islands]
    assert areas == pytest.approx([face.area / 64 for face in mesh.polygons], rel=0.01)
    assert CrossSection(islands).area() == pytest.approx(sum(areas), rel=1e-3)


@pytest.mark.parametrize("kind", ["bevelled", "on a slab", "with a monkey"])
def test_custom_normals_stay(kind):
    target = meshes.KINDS[kind]()
    target.data.shade_smooth()
    target.data.normals_split_custom_set_from_vertices([each.co.normalized() for each in target.data.vertices])
    draw(BOX)
    apply(target)
    mesh = target.data
    corners = [
        (mesh.vertices[loop.vertex_index].co, each.vector) for loop, each in zip(mesh.loops, mesh.corner_normals)
    ]
    assert min(place.normalized().dot(normal) for place, normal in corners if place.z < 0.9) > 0.99


def rigged_cube():
    bpy.ops.object.armature_add()
    rig, target = bpy.context.object, meshes.cube()
    target.vertex_groups.new(name="Bone").add(range(8), 1, "REPLACE")
    target.modifiers.new("Armature", "ARMATURE").object = rig
    return rig, target


def test_the_armature_stays_and_moves_the_part_too():
    rig, target = rigged_cube()
    target.modifiers.new("Weighted Normal", "WEIGHTED_NORMAL")
    draw(BOX)
    apply(target)
    assert [each.type for each in target.modifiers] == ["ARMATURE", "WEIGHTED_NORMAL"]
    rig.pose.bones[0].location.x = 3
    assert scenes.world_points(shown(target)) == pytest.approx(scenes.world_points(target) + np.eye(3)[0] * 3, abs=1e-5)


def test_a_pose_is_never_frozen():
    rig, target = rigged_cube()
    rig.pose.bones[0].location.x = 0.1
    draw(BOX)
    with pytest.raises(RuntimeError, match="'Armature' deforms 'Cube'"):
        apply(target)
    assert len(target.modifiers) == 2 and len(target.data.vertices) == 8


def test_a_hidden_step_stays_a_step_and_the_users_boolean_stays():
    target = meshes.cube()
    target.modifiers.new("Boolean", "BOOLEAN")
    draw(SQUARE, mode="cut")
    draw(BOX)
    target.modifiers["Cube Cut"].show_viewport = False
    apply(target)
    assert scenes.solid_volume(target) == pytest.approx(8.448, abs=0.02)
    assert [each.name for each in target.modifiers] == ["Boolean", "Cube Cut"]
    with pytest.raises(RuntimeError, match="all hidden"):
        apply(target)
    target.modifiers["Cube Cut"].show_viewport = True
    assert scenes.shown_volume(target) == pytest.approx(8.448 - 0.6, abs=0.02)


def test_the_mesh_keeps_its_properties():
    target = meshes.cube()
    mesh = target.data
    mesh["author"], mesh.use_mirror_x, mesh.use_fake_user = "me", True, True
    draw(BOX)
    apply(target)
    assert list(bpy.data.meshes) == [target.data] and target.data["author"] == "me" and target.data.use_mirror_x


@pytest.mark.parametrize("linked", [False, True])
def test_a_duplicate_keeps_its_part(linked):
    target = meshes.cube()
    draw(BOX)
    scenes.select(target)
    bpy.ops.object.duplicate(linked=linked)
    twin = bpy.context.object
    twin.location.x = 0.1
    apply(target)
    assert scenes.shown_volume(twin) == pytest.approx(8.448, abs=0.02) and len(twin.data.vertices) == 8
    apply(twin)
    assert scenes.solid_volume(twin) == pytest.approx(scenes.solid_volume(target), abs=1e-4)
    assert {obj for obj in bpy.data.objects if obj.type == "MESH"} == {target, twin}


def start_drawing_on(target, lines):
    scenes.select(target)
    bpy.ops.linelift.start_drawing()
    sketch = bpy.context.object
    bpy.context.view_layer.update()
    scenes.add_strokes(sketch.data.layers.active.frames[0].drawing, [each - sketch.location[:] for each in lines])
    return sketch


def test_a_deleted_target_gets_no_step():
    target = meshes.cube()
    sketch = start_drawing_on(target, BOX)
    bpy.ops.object.mode_set(mode="OBJECT")
    scenes.select(target)
    bpy.ops.object.delete()
    scenes.select(sketch)
    before = scenes.census()
    with pytest.raises(RuntimeError, match="'Cube' was deleted"):
        bpy.ops.linelift.draw_on_solid()
    assert scenes.census() == before


def test_redraw_finds_a_renamed_layer():
    target = meshes.cube()
    sketch = start_drawing_on(target, BOX)
    bpy.ops.linelift.draw_on_solid()
    sketch.data.layers[0].name = "Chimney"
    sketch.data.layers.active.name = "Step"
    scenes.add_strokes(sketch.data.layers.active.frames[0].drawing, SQUARE)
    bpy.ops.linelift.draw_on_solid(mode="cut")
    bpy.ops.object.mode_set(mode="OBJECT")
    scenes.select(target.modifiers[0].object)
    bpy.ops.linelift.redraw_step()
    assert sketch.data.layers.active.name == "Chimney" and sketch.data.layers["Step"].hide
    assert [each.name for each in target.modifiers] == ["Cube Cut"]
