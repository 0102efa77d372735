import bmesh
import bpy
import checks
import numpy as np
import pytest
import scenes
from generators import shapes

BLOCK = shapes.l_block()


def fill(**options):
    assert bpy.ops.linelift.wire_to_solid(**options) == {"FINISHED"}
    return bpy.context.active_object


def face_sets(obj):
    return {frozenset(polygon) for polygon in scenes.polygons(obj)}


def edit(obj, chosen):
    bpy.context.tool_settings.mesh_select_mode = (False, True, False)
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.mesh.select_all(action="DESELECT")
    mesh = bmesh.from_edit_mesh(obj.data)
    for edge in mesh.edges:
        if chosen(edge):
            edge.select = True


def test_mesh_is_filled_in_place():
    wire = scenes.wire_mesh(BLOCK.points, BLOCK.edges)
    assert fill() == wire
    assert scenes.solid_volume(wire) == pytest.approx(BLOCK.volume)
    assert (len(wire.data.vertices), len(wire.data.edges), len(wire.data.polygons)) == (12, 18, 8)
    assert not wire.data.validate()


@pytest.mark.parametrize("primitive", ["monkey", "torus", "ico_sphere", "uv_sphere", "cylinder", "cone", "grid"])
def test_primitives_get_their_own_faces_back(primitive):
    getattr(bpy.ops.mesh, f"primitive_{primitive}_add")()
    original = bpy.context.active_object
    points, edges = scenes.world_points(original), np.array([edge.vertices for edge in original.data.edges])
    wire = scenes.wire_mesh(points, np.random.default_rng(0).permutation(edges))
    fill()
    assert face_sets(wire) == face_sets(original)
    normals = {frozenset(polygon.vertices): polygon.normal for polygon in original.data.polygons}
    assert all(polygon.normal @ normals[frozenset(polygon.vertices)] > 0.9 for polygon in wire.data.polygons)


def test_several_objects_at_once():
    wires = [scenes.wire_mesh(shape.points, shape.edges) for shape in (BLOCK, shapes.box())]
    scenes.select(*wires)
    fill()
    assert [len(wire.data.polygons) for wire in wires] == [8, 6]


def test_one_object_for_each_line():
    scenes.select(*[scenes.curve([line]) for line in BLOCK.points[BLOCK.edges]])
    assert scenes.solid_volume(fill()) == pytest.approx(BLOCK.volume, rel=1e-5)


def test_bezier_circles_make_a_smooth_cylinder():
    for height in (0, 2):
        bpy.ops.curve.primitive_bezier_circle_add(location=(0, 0, height))
    scenes.select(*bpy.data.objects)
    solid = fill()
    assert scenes.solid_volume(solid) == pytest.approx(2 * np.pi, rel=0.01)
    assert {(len(polygon.vertices), polygon.use_smooth) for polygon in solid.data.polygons} == {(4, True), (48, False)}
    assert sum(edge.use_edge_sharp for edge in solid.data.edges) == 96
    assert len(bpy.data.curves) == 2


def test_grease_pencil_drawn_in_space():
    random = np.random.default_rng(2)
    lines = BLOCK.points[BLOCK.edges] + random.normal(0, 0.012, (18, 2, 3))
    scenes.grease_pencil([np.linspace(*line, 30) + random.normal(0, 0.004, (30, 3)) for line in lines])
    solid = fill()
    assert len(solid.data.polygons) == 8
    assert scenes.solid_volume(solid) == pytest.approx(BLOCK.volume, rel=0.06)


def test_unjoined_lines_are_welded_in_the_mesh():
    ends = BLOCK.points[BLOCK.edges].reshape(-1, 3) + np.random.default_rng(0).normal(0, 2e-5, (36, 3))
    wire = scenes.wire_mesh(ends, np.arange(36).reshape(-1, 2))
    fill()
    assert (len(wire.data.vertices), len(wire.data.edges)) == (12, 18)
    assert scenes.solid_volume(wire) == pytest.approx(BLOCK.volume, rel=1e-3)


def test_edit_mode_fills_only_the_selection():
    both = BLOCK + shapes.box().moved((6, 0, 0))
    wire = scenes.wire_mesh(both.points, both.edges)
    edit(wire, lambda edge: edge.verts[0].co.x > 5)
    fill()
    assert wire.mode == "EDIT"
    bpy.ops.object.mode_set(mode="OBJECT")
    assert len(wire.data.polygons) == 6 and len(wire.data.edges) == 30


def test_existing_faces_and_data_stay():
    box = shapes.box()
    wire = scenes.wire_mesh(box.points, box.edges, [(0, 1, 2, 3)])  # it faces inward
    wire.vertex_groups.new(name="Top").add([4, 5], 0.25, "REPLACE")
    wire.data.attributes.new("heat", "FLOAT", "POINT").data.foreach_set("value", range(8))
    wire.data.attributes.new("wear", "INT", "EDGE").data.foreach_set("value", range(12))
    for name in ("Old", "Floor"):
        wire.data.materials.append(bpy.data.materials.new(name))
    wire.data.polygons[0].material_index = 1
    edit(wire, lambda edge: True)
    fill()
    bpy.ops.object.mode_set(mode="OBJECT")
    assert scenes.polygons(wire)[0] == (0, 1, 2, 3) and wire.data.polygons[0].material_index == 1
    assert scenes.solid_volume(wire) == pytest.approx(-box.volume)
    assert [each.value for each in wire.data.attributes["heat"].data] == list(range(8))
    assert [each.value for each in wire.data.attributes["wear"].data] == list(range(12))
    assert wire.vertex_groups["Top"].weight(5) == 0.25


def test_hole_in_a_mesh_is_closed():
    bpy.ops.mesh.primitive_uv_sphere_add()
    sphere = bpy.context.active_object
    whole = face_sets(sphere)
    bpy.ops.object.mode_set(mode="EDIT")
    mesh = bmesh.from_edit_mesh(sphere.data)
    gone = [face for face in mesh.faces if face.calc_center_median().x > 0.8]
    bmesh.ops.delete(mesh, geom=gone, context="FACES_ONLY")
    edit(sphere, lambda edge: len(edge.link_faces) < 2)
    fill()
    bpy.ops.object.mode_set(mode="OBJECT")
    assert face_sets(sphere) == whole and checks.is_closed(scenes.polygons(sphere))


def test_edges_left_without_faces_end_up_selected():
    wire = scenes.wire_mesh([*BLOCK.points, (-1, 2, -1)], [*BLOCK.edges, (0, 12)])
    edit(wire, lambda edge: True)
    fill()
    bpy.ops.object.mode_set(mode="OBJECT")
    assert [sorted(edge.vertices) for edge in wire.data.edges if edge.select] == [[0, 12]]


def test_undo_restores_the_wireframe():
    scenes.wire_mesh(BLOCK.points, BLOCK.edges)
    bpy.ops.ed.undo_push(message="Drawn")
    bpy.ops.linelift.wire_to_solid("EXEC_DEFAULT", True)
    assert len(bpy.data.objects["Wire"].data.polygons) == 8
    bpy.ops.ed.undo()
    assert len(bpy.data.objects["Wire"].data.polygons) == 0


@pytest.mark.parametrize(
    ("edges", "selected", "advice"),
    [(18, False, "Select a wire mesh"), (0, True, "has no edges"), (3, True, "close no face")],
)
def test_refusals_change_nothing(edges, selected, advice):
    wire = scenes.wire_mesh(BLOCK.points, BLOCK.edges[:edges])
    scenes.select(*[wire] * selected)
    before = scenes.census()
    with pytest.raises(RuntimeError, match=advice):
        bpy.ops.linelift.wire_to_solid()
    assert scenes.census() == before
