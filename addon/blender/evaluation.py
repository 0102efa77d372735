"""Objects as the user sees them: with their modifiers, at a frame. The user's scene is not touched."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any

import bpy


def modifiers(obj: Any, kind: str = "") -> list[Any]:
    """The object's modifiers that show in the viewport, all or of one type."""
    return [each for each in obj.modifiers if each.show_viewport and kind in ("", each.type)]


@contextmanager
def evaluated(context: Any, objects: Sequence[Any], frame: int) -> Iterator[tuple[list[Any], Any]]:
    """What to read in place of each object, and the dependency graph. Both are valid within the block."""
    for obj in objects:
        obj.update_from_editmode()
    if frame == context.scene.frame_current and all(map(_readable_in_place, objects)):
        graph = context.evaluated_depsgraph_get()
        yield [obj.evaluated_get(graph) if modifiers(obj) else obj for obj in objects], graph
        return
    # Changing the user's own frame would discard what they have posed but not yet keyed.
    with ExitStack() as cleanup:
        made: list[Any] = []
        cleanup.callback(bpy.data.batch_remove, made)
        sees_the_scene = any(modifiers(obj, "LINEART") for obj in objects)
        scene = context.scene.copy() if sees_the_scene else bpy.data.scenes.new("Linelift")
        cleanup.callback(bpy.data.scenes.remove, scene)
        scene.render.fps, scene.render.fps_base = context.scene.render.fps, context.scene.render.fps_base
        scene.camera = context.scene.camera
        copies = [_bare_copy(obj, made) for obj in objects]
        for copy in copies:
            scene.collection.objects.link(copy)
        scene.frame_set(frame)
        graph = scene.view_layers[max(scene.view_layers.find(context.view_layer.name), 0)].depsgraph
        yield [copy.evaluated_get(graph) for copy in copies], graph


def _readable_in_place(obj: Any) -> bool:
    """True if the object needs no copy. Excluded ones are not evaluated, and curves from nodes cannot be read."""
    plain = obj.type == "GREASEPENCIL" or (obj.type == "MESH" and not modifiers(obj, "NODES"))
    return plain and obj.visible_get()


def _bare_copy(obj: Any, made: list[Any]) -> Any:
    """A copy that evaluates to bare lines, without a curve's bevel, extrusion or fill. New data goes into `made`."""
    made.append(copy := obj.copy())
    copy.hide_viewport = False
    if obj.type == "CURVE":
        made.append(curve := obj.data.copy())
        curve.dimensions, curve.bevel_object = "3D", None
        curve.bevel_depth = curve.extrude = curve.offset = 0
        copy.data = curve
    if obj.type != "GREASEPENCIL" and modifiers(obj, "NODES"):
        made.append(tree := bpy.data.node_groups.new("Linelift", "GeometryNodeTree"))
        _all_to_one_mesh(tree)
        copy.modifiers.new("Linelift", "NODES").node_group = tree
    return copy


def _all_to_one_mesh(tree: Any) -> None:
    """Fill the node tree so that it turns instances, curves and strokes into edges of the mesh."""

    def node(kind: str, *sources: Any) -> Any:
        added = tree.nodes.new(kind)
        for source in sources:
            tree.links.new(source, added.inputs[0])
        return added.outputs

    for way in ("INPUT", "OUTPUT"):
        tree.interface.new_socket("Geometry", in_out=way, socket_type="NodeSocketGeometry")
    real = node("GeometryNodeRealizeInstances", node("NodeGroupInput")[0])[0]
    parts = node("GeometryNodeSeparateComponents", real)
    layers = node("GeometryNodeGreasePencilToCurves", parts["Grease Pencil"])[0]
    curves = parts["Curve"], node("GeometryNodeRealizeInstances", layers)[0]
    wires = [node("GeometryNodeCurveToMesh", each)[0] for each in curves]
    node("NodeGroupOutput", node("GeometryNodeJoinGeometry", parts["Mesh"], *wires)[0])
