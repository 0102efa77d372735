"""Keep the seams of steps sharp on a smooth mesh until they are applied. A Boolean marks none of its new edges."""

from typing import Any

import bpy
import numpy as np

from ..writing.finishing import SHARP_ANGLE, write_attribute

_NAME = "Linelift Step Shading"
_ON_A_STEP = "linelift_on_step"  # a Boolean attribute of faces


def shade_seams(target: Any, tool: Any) -> Any:
    """Mark a new step's faces, and make sure that the target has the modifier. Returns that if it is new."""
    write_attribute(tool.data, _ON_A_STEP, "BOOLEAN", "FACE", np.ones(len(tool.data.polygons), bool))
    if _modifier_of(target):
        return None
    modifier = target.modifiers.new(_NAME, "NODES")
    modifier.node_group, modifier.use_pin_to_last = bpy.data.node_groups.get(_NAME) or _node_group(), True
    return modifier


def stop_shading_seams(target: Any) -> None:
    """Remove the modifier from a target that has no steps left."""
    if modifier := _modifier_of(target):
        target.modifiers.remove(modifier)


def drop_step_marks(mesh: Any) -> None:
    """Remove the attribute that marks the faces of steps, from a mesh to which they have been applied."""
    if _ON_A_STEP in mesh.attributes:
        mesh.attributes.remove(mesh.attributes[_ON_A_STEP])


def _modifier_of(target: Any) -> Any:
    nodes = (each for each in target.modifiers if each.type == "NODES" and each.node_group)
    return next((each for each in nodes if each.node_group.name.startswith(_NAME)), None)


def _node_group() -> Any:
    """A new node group that makes sharp each edge that bends and has a step's face beside it."""
    tree: Any = bpy.data.node_groups.new(_NAME, "GeometryNodeTree")
    for way in ("INPUT", "OUTPUT"):
        tree.interface.new_socket("Geometry", in_out=way, socket_type="NodeSocketGeometry")

    def node(kind: str, *inputs: Any, **options: str) -> Any:
        added = tree.nodes.new(kind)
        added.location.x = 180 * len(tree.nodes)
        for name, value in options.items():
            setattr(added, name, value)
        for socket, given in zip(added.inputs, inputs):
            if isinstance(given, bpy.types.NodeSocket):
                tree.links.new(given, socket)
            else:
                socket.default_value = given
        return added.outputs[0] if added.outputs else None

    bent = node("ShaderNodeMath", node("GeometryNodeInputMeshEdgeAngle"), SHARP_ANGLE, operation="GREATER_THAN")
    beside = node("GeometryNodeInputNamedAttribute", _ON_A_STEP, data_type="BOOLEAN")
    seams = node("FunctionNodeBooleanMath", bent, beside, operation="AND")
    node("NodeGroupOutput", node("GeometryNodeSetShadeSmooth", node("NodeGroupInput"), seams, False, domain="EDGE"))
    return tree
