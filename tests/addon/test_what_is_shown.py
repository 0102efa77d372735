"""Both jobs read what the user sees: modifiers, every selected object, and the view that strokes were drawn in."""

import bpy
import numpy as np
import pytest
import scenes
from generators import shapes
from linelift.addon.jobs.command import main
from linelift.addon.ui import starting
from mathutils import Euler
from scenes import lines_of

BOX, BLOCK = shapes.box().seen_from(), shapes.l_block().seen_from()
CUBE_WIRES = {
    "mesh": ("GeometryNodeMeshCube", "GeometryNodeDeleteGeometry"),
    "curves": ("GeometryNodeMeshCube", "GeometryNodeMeshToCurve"),
    "instances": ("GeometryNodeMeshCube", "GeometryNodeMeshToCurve", "GeometryNodeGeometryToInstance"),
    "strokes": ("GeometryNodeMeshCube", "GeometryNodeMeshToCurve", "GeometryNodeCurvesToGreasePencil"),
}


def volumes():
    return [scenes.solid_volume(solid) for solid in scenes.solids()]


def wire_cube_by_nodes(obj, output):
    nodes = scenes.add_nodes(obj, *CUBE_WIRES[output])
    if output == "mesh":
        nodes[1].domain, nodes[1].mode = "FACE", "ONLY_FACE"
    if output == "strokes":
        nodes[2].inputs["Instances as Layers"].default_value = False


def test_line_art_is_read_as_its_camera_sees_it():
    bpy.ops.mesh.primitive_cube_add(scale=(1, 0.7, 0.5))
    bpy.ops.object.camera_add(rotation=(1.1, 0, 0.6))
    camera = bpy.context.scene.camera = bpy.context.active_object
    camera.data.type, camera.location = "ORTHO", np.array(camera.rotation_euler.to_matrix())[:, 2] * 9
    bpy.ops.object.grease_pencil_add(type="LINEART_SCENE")
    with viewport(turn=2.5, tilt=1.2):
        bpy.ops.linelift.sketch_to_solid()
    assert volumes() == pytest.approx([2.8], rel=0.01)
    bpy.context.active_object.lineart.usage = "EXCLUDE"
    bpy.data.objects["Cube"].scale = 0.5, 0.5, 0.5
    bpy.context.scene.frame_set(5)
    bpy.ops.linelift.update_solid()
    assert volumes() == pytest.approx([2.8 / 8], rel=0.01) and len(bpy.data.scenes) == 1


@pytest.mark.parametrize("kind", ["strokes", "curve", "mesh"])
def test_an_array_gives_a_solid_for_each_copy(kind):
    if kind == "strokes":
        sketch = scenes.grease_pencil(lines_of(BOX))
    elif kind == "curve":
        sketch = scenes.curve([line @ scenes.FRONT for line in lines_of(BOX)])
        sketch.data.bevel_depth = 0.05
    else:
        sketch = scenes.wire_mesh(BOX.points[:, :2] @ scenes.FRONT, BOX.edges)
    array = sketch.modifiers.new("Array", "GREASE_PENCIL_ARRAY" if kind == "strokes" else "ARRAY")
    array.count = 3
    setattr(array, "relative_offset" if kind == "strokes" else "relative_offset_displace", (2, 0, 0))
    bpy.ops.linelift.sketch_to_solid()
    assert volumes() == pytest.approx([BOX.volume] * 3, rel=1e-3)
    scenes.select(last := scenes.solids()[-1])
    before = scenes.world_points(last)
    bpy.context.scene.frame_set(7)
    bpy.ops.linelift.update_solid()
    assert scenes.world_points(last) == pytest.approx(before, abs=1e-4)
    scenes.select(sketch)
    array.show_viewport = False
    bpy.ops.linelift.sketch_to_solid()
    assert len(bpy.context.selected_objects) == 1


@pytest.mark.parametrize("output", CUBE_WIRES)
@pytest.mark.parametrize("base", ["empty", "other wires", "curve"])
def test_wires_from_geometry_nodes(base, output):
    if base == "curve":
        source = scenes.curve([np.eye(3)])
    else:
        source = scenes.wire_mesh(*((BLOCK.points, BLOCK.edges) if base == "other wires" else ([], [])))
    wire_cube_by_nodes(source, output)
    source.scale = 2, 2, 2
    bpy.ops.linelift.wire_to_solid()
    assert scenes.solid_volume(bpy.context.active_object) == pytest.approx(8)
    assert (len(bpy.data.objects), len(bpy.data.node_groups), len(bpy.data.scenes), len(source.modifiers)) == (
        2,
        1,
        1,
        1,
    )


def test_a_drawing_from_geometry_nodes():
    source = scenes.wire_mesh(BLOCK.points, BLOCK.edges)
    nodes = scenes.add_nodes(source, "NodeGroupInput", "GeometryNodeTransform", "GeometryNodeMeshToCurve")
    nodes[1].inputs["Scale"].default_value = 1, 1, 0
    bpy.ops.linelift.sketch_to_solid()
    assert volumes() == pytest.approx([BLOCK.volume], rel=1e-3)


def test_the_command_reads_modifiers(tmp_path):
    wire_cube_by_nodes(scenes.wire_mesh([], []), "curves")
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "nodes.blend"))
    assert main(["solve", str(tmp_path / "nodes.blend"), "--out", str(tmp_path)]) == 0
    assert (tmp_path / "nodes.obj").read_text().count("\nf ") == 6


@pytest.mark.parametrize("kind", ["ARRAY", "SUBSURF", "NODES"])
def test_a_wire_whose_modifiers_will_repeat_or_smooth_its_faces_is_filled_in_place(kind):
    wire = scenes.wire_mesh(BLOCK.points, BLOCK.edges)
    if kind == "NODES":
        scenes.add_nodes(wire, "NodeGroupInput", "GeometryNodeSetShadeSmooth")
    else:
        wire.modifiers.new("Modifier", kind)
    bpy.ops.linelift.wire_to_solid()
    assert len(bpy.data.objects) == 1 and scenes.solid_volume(wire) == pytest.approx(BLOCK.volume)


def test_a_wire_that_only_its_modifiers_close_gives_a_new_solid():
    box = shapes.box(1, 1, 1)
    wire = scenes.wire_mesh(box.points, [edge for edge in box.edges if box.points[edge, 2].min() == 0])
    wire.modifiers.new("Array", "ARRAY").relative_offset_displace = 0, 0, 1
    wire.modifiers["Array"].use_merge_vertices = True
    wire.vertex_groups.new(name="All").add(range(8), 1, "REPLACE")
    bpy.ops.linelift.wire_to_solid()
    solid = bpy.context.active_object
    assert solid != wire and len(solid.data.polygons) >= 6 and not wire.data.polygons


def part_of(shape, axes, with_seam):
    """What lies on the positive side of these axes' planes, with the lines cut there, and perhaps joined on them."""
    lines = shape.points[shape.edges]
    for axis in axes:
        lines = lines[lines[..., axis].max(axis=1) > 1e-9]
        lines[..., axis] = np.maximum(lines[..., axis], 0)
    if with_seam:
        lines = np.vstack([lines, lines[(lines[..., axes[0]] > 0).all(axis=1)] * (np.arange(3) != axes[0])])
    points, edges = np.unique(lines.reshape(-1, 3).round(6) + 0.0, axis=0, return_inverse=True)
    return points, edges.reshape(-1, 2)


CUBE = shapes.box(2, 2, 2).moved((-1, -1, -1))
WASHER = shapes.prism(shapes.ring(4, 2, phase=np.pi / 4), 1, [shapes.ring(4, 1, phase=np.pi / 4)])
CYLINDER = shapes.outline(shapes.ring(32)) + shapes.outline(shapes.ring(32), 2)


@pytest.mark.parametrize("mode", ["OBJECT", "EDIT"])
@pytest.mark.parametrize(
    ("shape", "volume", "axes", "with_seam"),
    [
        (CUBE, 8, [0], False),
        (CUBE, 8, [0], True),
        (CUBE, 8, [0, 1], False),
        (CUBE, 8, [0, 1, 2], False),
        (WASHER, 6, [0], False),
        (CYLINDER, 32 * np.sin(np.pi / 16), [0], False),
    ],
    ids=["half", "half with a seam", "quarter", "eighth", "washer", "cylinder"],
)
def test_a_wire_comes_out_closed_under_its_mirror(shape, volume, axes, with_seam, mode):
    wire = scenes.wire_mesh(*part_of(shape, axes, with_seam))
    wire.modifiers.new("Mirror", "MIRROR").use_axis = [axis in axes for axis in range(3)]
    bpy.ops.object.mode_set(mode=mode)
    if mode == "EDIT":
        bpy.ops.mesh.select_all(action="SELECT")
    bpy.ops.linelift.wire_to_solid()
    bpy.ops.object.mode_set(mode="OBJECT")
    assert len(bpy.data.objects) == 1 and scenes.shown_volume(wire) == pytest.approx(volume, rel=1e-4)
    assert all(polygon.center[axis] > 1e-3 for polygon in wire.data.polygons for axis in axes)
    assert not any(edge.select or edge.is_loose for edge in wire.data.edges)
    assert {vertex for edge in wire.data.edges for vertex in edge.vertices} == set(range(len(wire.data.vertices)))


def test_a_mirror_about_another_object_with_a_face_already_there():
    points, edges = part_of(CUBE, [0], False)
    outer = np.flatnonzero(points[:, 0] == 1)[[0, 1, 3, 2]]
    wire = scenes.wire_mesh(points * [-1, 1, 1] + [3.0002, 0, 0], edges, [outer.tolist()])
    wire.location.y = 5
    wire.modifiers.new("Mirror", "MIRROR").mirror_object = middle = scenes.link("Middle", None)
    middle.location.x = 3
    scenes.select(wire)
    bpy.ops.linelift.wire_to_solid()
    assert len(wire.data.polygons) == 5 and abs(scenes.shown_volume(wire)) == pytest.approx(8, rel=1e-3)


def test_a_wire_away_from_its_mirror_is_filled_whole():
    wire = scenes.wire_mesh(CUBE.moved((3, 0, 0)).points, CUBE.edges)
    wire.modifiers.new("Mirror", "MIRROR")
    bpy.ops.linelift.wire_to_solid()
    assert scenes.shown_volume(wire) == pytest.approx(16)


def test_an_imported_svg_is_read_from_all_its_curves(tmp_path):
    paths = "".join(
        f'<path d="M{a} {-b} L{c} {-d}" stroke="black"/>' for (a, b), (c, d) in 100 * np.array(lines_of(BLOCK))
    )
    (tmp_path / "block.svg").write_text(f'<svg xmlns="http://www.w3.org/2000/svg">{paths}</svg>')
    bpy.ops.import_curve.svg(filepath=str(tmp_path / "block.svg"))
    curves = list(bpy.data.objects)
    scenes.select(*curves)
    bpy.context.view_layer.objects.active = None
    bpy.ops.linelift.sketch_to_solid()
    (solid,) = scenes.solids()
    volume = scenes.solid_volume(solid)
    assert (len(curves), len(solid.data.polygons)) == (18, 8)
    for curve in curves:
        curve.scale *= 2
    bpy.ops.linelift.update_solid()
    assert scenes.solid_volume(solid) == pytest.approx(8 * volume, rel=1e-3)


def test_a_drawing_in_several_meshes():
    flat = BLOCK.points[:, :2] @ scenes.TOP
    scenes.select(*[scenes.wire_mesh(line, [(0, 1)]) for line in flat[BLOCK.edges]])
    bpy.ops.linelift.sketch_to_solid()
    assert volumes() == pytest.approx([BLOCK.volume], rel=1e-3)


def test_selected_sketches_on_different_planes_are_read_apart():
    sketches = scenes.grease_pencil(lines_of(BOX)), scenes.grease_pencil(lines_of(BLOCK, (1, 0)), scenes.TOP)
    scenes.select(*sketches, scenes.grease_pencil([]))
    bpy.ops.linelift.sketch_to_solid()
    assert volumes() == pytest.approx([BOX.volume, BLOCK.volume], rel=1e-3)
    assert tuple(solid.linelift.sketch for solid in scenes.solids()) == sketches


def viewport(turn, tilt=np.pi / 2, projection="ORTHO"):
    """A context with the window's 3D viewport, orbited to these angles."""
    area = next(area for area in bpy.context.screen.areas if area.type == "VIEW_3D")
    view = area.spaces.active.region_3d
    view.view_rotation, view.view_perspective = Euler((tilt, 0, turn)).to_quaternion(), projection
    view.view_location, view.view_distance = (0, 0, 0), 9
    return bpy.context.temp_override(area=area)


def draw(sketch, lines):
    """As the pen does: each stroke goes from the screen along the line of sight onto the sketch's front plane."""
    view = bpy.context.space_data.region_3d
    axes = np.array(view.view_rotation.to_matrix()).T
    for line in lines:
        points = line @ axes[:2]
        rays = points - 9 * axes[2] if view.view_perspective == "PERSP" else np.tile(axes[2], (len(line), 1))
        scenes.add_strokes(sketch.data.layers.active.frames[0].drawing, [points - rays * points[:, 1:2] / rays[:, 1:2]])
        sketch.data.update_tag()
        bpy.context.view_layer.update()


def new_sketch():
    bpy.ops.linelift.new_sketch()
    bpy.context.view_layer.update()
    return bpy.context.active_object


def proportions(solid):
    return np.sort(solid.dimensions) / max(solid.dimensions)


@pytest.mark.parametrize("projection", ["ORTHO", "PERSP"])
def test_strokes_are_read_from_the_view_that_they_were_drawn_in(projection, tmp_path):
    sketch = new_sketch()
    with viewport(0.7, 1.1, projection):
        draw(sketch, lines_of(BOX))
    with viewport(-0.4):
        bpy.ops.linelift.sketch_to_solid()
    scenes.reopen(tmp_path / "box.blend")
    for _ in range(2):
        solid = bpy.context.active_object
        assert proportions(solid) == pytest.approx([0.5, 0.7, 1], abs=1e-3)
        assert scenes.solid_volume(solid) == pytest.approx(np.prod(solid.dimensions), rel=1e-3)
        bpy.ops.linelift.update_solid()
    with viewport(0):
        bpy.ops.linelift.edit_sketch()
        view = bpy.context.space_data.region_3d
        assert view.view_rotation.to_euler()[:] == pytest.approx((1.1, 0, 0.7), abs=1e-4)
        assert view.view_perspective == projection


def test_a_sketch_drawn_from_the_front_stays_so_after_an_orbit():
    sketch = new_sketch()
    with viewport(0):
        draw(sketch, lines_of(BOX)[:-1])
    assert not [name for name in sketch.data.layers.active.frames[0].drawing.attributes.keys() if "linelift" in name]  # noqa: SIM118
    with viewport(0.7, 1.1):
        axes = np.array(bpy.context.space_data.region_3d.view_rotation.to_matrix()).T
        draw(sketch, [lines_of(BOX)[-1] @ scenes.FRONT @ axes[:2].T])
        bpy.ops.linelift.sketch_to_solid()
    assert volumes() == pytest.approx([BOX.volume], rel=1e-3)
    assert bpy.context.active_object.linelift.viewpoint[6:9] == pytest.approx((0, 0, 1), abs=1e-5)


def test_a_new_sketch_can_be_drawn_on_from_any_side():
    sketch = new_sketch()
    assert bpy.app.timers.is_registered(starting.turn_plane_to_view)
    for turn, tilt, plane in ((0.7, 1.1, "AXIS_Y"), (np.pi / 2, np.pi / 2, "AXIS_X"), (0, 0, "AXIS_Z")):
        with viewport(turn, tilt):
            assert starting.turn_plane_to_view()
        assert bpy.context.tool_settings.gpencil_sculpt.lock_axis == plane
    scenes.add_strokes(sketch.data.layers.active.frames[0].drawing, lines_of(BOX), scenes.TOP)
    with viewport(0):
        assert starting.turn_plane_to_view()
    assert bpy.context.tool_settings.gpencil_sculpt.lock_axis == "AXIS_Y"
    bpy.ops.linelift.sketch_to_solid()
    assert starting.turn_plane_to_view() is None
    with viewport(0):
        bpy.ops.linelift.edit_sketch()
    assert bpy.context.tool_settings.gpencil_sculpt.lock_axis == "AXIS_Z"
