"""Blender properties for the panel and the operators, made from the core's declaration of its parameters."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar

import bpy

from ...core.settings import PARAMETERS, Job, Parameter
from ..state.controls import (
    OPTIONS,
    PANEL_DEFAULTS,
    controls,
)
from ..writing.resizing import longest_side, resize
from .part_items import PartItem

props: Any = bpy.props  # the type stubs say that these return nothing
ATTRIBUTE = "linelift"  # of scenes and of objects
_USUAL_SLOPPINESS = 0.04  # where the slider starts when Automatic is switched off
Class = TypeVar("Class", bound=type)


def with_controls(
    job: Job, remembered: bool = True, defaults: dict[str, Any] | None = None
) -> Callable[[Class], Class]:
    """Give a property group or an operator a property for each of the job's controls."""

    def decorate(cls: Class) -> Class:
        options = set() if remembered else {"SKIP_SAVE"}
        own = controls(job) | {name: replace(controls(job)[name], default=it) for name, it in (defaults or {}).items()}
        cls.__annotations__ = {name: _property(each, job, options) for name, each in own.items()}
        return cls

    return decorate


def _changed(owner: Any, context: Any) -> None:
    """Wake the live preview by tagging the scene, and note on a solid that its settings have changed."""
    context.scene.update_tag()
    if isinstance(solid := owner.id_data, bpy.types.Object):
        getattr(solid, ATTRIBUTE).settings_changed = True


def _property(parameter: Parameter, job: Job, options: set[Any]) -> Any:
    common = {"name": parameter.label, "description": parameter.help, "default": parameter.default, "options": options}
    if not options:
        common["update"] = _changed
    low, high = parameter.limits
    if parameter.choices:
        items = [(c.name, c.label, c.help, number) for number, c in enumerate(parameter.choices) if job in c.jobs]
        return props.EnumProperty(items=items, **common)
    if isinstance(parameter.default, bool):
        return props.BoolProperty(**common)
    if isinstance(parameter.default, str):
        return props.StringProperty(**common)
    if isinstance(parameter.default, int):
        return props.IntProperty(min=int(low), max=int(high), **common)
    if parameter in (OPTIONS["size"], PARAMETERS["thickness"]):
        return props.FloatProperty(min=low, max=high, subtype="DISTANCE", **common)
    return props.FloatProperty(
        min=low, max=high, precision=4 if 0 < parameter.default < 0.01 else 3 if high < 1 else 2, step=1, **common
    )


def pointer_to(group: Any) -> Any:
    return props.PointerProperty(type=group)


def step_controls(options: set[str]) -> dict[str, Any]:
    """The properties of Draw on Solid, for an operator with these options or, with none, for the panel."""
    common: dict[str, Any] = {"options": options} if options else {"update": _changed}
    modes = [
        ("auto", "Automatic", "As it is drawn. An outline alone is laid into the face"),
        ("add", "Add", "Add the part. An outline alone is raised"),
        ("cut", "Cut", "Cut the part. An outline alone is cut through"),
    ]
    depth = "How high or deep the part is. 0 is as drawn"
    return {
        "mode": props.EnumProperty(name="Mode", description="Whether to add or to cut", items=modes, **common),
        "depth": props.FloatProperty(name="Depth", description=depth, min=0, subtype="DISTANCE", **common),
        "mirror": props.BoolProperty(name="Mirror", description="Repeat the part across the solid", **common),
    }


def _set_automatic(owner: Any, automatic: bool) -> None:
    owner.sloppiness = 0 if automatic else _USUAL_SLOPPINESS


def _with_automatic_sloppiness(cls: Class) -> Class:
    """Give a property group a switch that stands for a sloppiness of 0. The switch itself is not stored."""
    cls.__annotations__["automatic_sloppiness"] = props.BoolProperty(
        name="Automatic",
        description="Measure how rough the strokes are",
        get=lambda owner: not owner.sloppiness,
        set=_set_automatic,
    )
    return cls


@_with_automatic_sloppiness
@with_controls("sketch")
class SketchSettings(bpy.types.PropertyGroup):
    pass


@_with_automatic_sloppiness
@with_controls("sketch", defaults=PANEL_DEFAULTS)
class PanelSketchSettings(bpy.types.PropertyGroup):
    pass


class StepSettings(bpy.types.PropertyGroup):
    __annotations__ = step_controls(set())


@with_controls("wire")
class WireSettings(bpy.types.PropertyGroup):
    pass


class SceneSettings(bpy.types.PropertyGroup):
    __annotations__ = {
        "sketch": pointer_to(PanelSketchSettings),
        "step": pointer_to(StepSettings),
        "wire": pointer_to(WireSettings),
        "preview": props.BoolProperty(
            name="Live Preview", description="Show a ghost of the solid after each stroke", update=_changed
        ),
        "overlay": props.BoolProperty(
            name="Show Marks",
            description="Mark the corners and edges that were read, the ink that was set aside, and problems",
            default=True,
        ),
        "fill": props.FloatVectorProperty(
            name="Fill Colour",
            description="The colour that Fill draws with",
            subtype="COLOR",
            min=0,
            max=1,
            default=(0.6, 0.08, 0.04),
        ),
    }


class SketchObject(bpy.types.PropertyGroup):
    __annotations__ = {"object": pointer_to(bpy.types.Object)}


class ObjectSettings(bpy.types.PropertyGroup):
    """What a solid or a step remembers. A sketch uses `guide`, `in_scene`, `stepped_aside` and `target`."""

    __annotations__ = {
        "guide": props.BoolProperty(name="Isometric Guide", description="Show a grid to draw along"),
        "in_scene": props.BoolProperty(),  # Sketch Here started it, so it makes way for a new one when it is done
        "stepped_aside": props.BoolProperty(),  # it is hidden only because its solid stands
        "sketch": props.PointerProperty(
            type=bpy.types.Object, name="Sketch", description="The drawing that this is from"
        ),
        "more_sketches": props.CollectionProperty(type=SketchObject),  # where the drawing is several objects
        "annotated": props.BoolProperty(),  # the drawing is the scene's annotations
        "frame": props.IntProperty(),  # at which the drawing was read
        "record": props.StringProperty(),  # the lines that were read, as record.py encodes them
        "parts_record": props.StringProperty(),  # its parts and their edits, as part_record.py stores them
        "parts": props.CollectionProperty(type=PartItem),
        "active_part": props.IntProperty(
            name="Part", description="The one whose numbers show. Click it on the solid", min=0
        ),
        "settings": pointer_to(SketchSettings),
        "settings_changed": props.BoolProperty(),  # since the mesh was built
        "target": pointer_to(bpy.types.Object),  # the mesh that these strokes, or this step, are for
        "layers": props.StringProperty(),  # those that a step was drawn on, a line for each
        "step_number": props.IntProperty(),  # from 1; the step's strokes carry it too
        "drawn_size": props.FloatProperty(),  # its longest side, without Real Size
        "real_size": props.FloatProperty(
            name=OPTIONS["size"].label,
            description="Length of the solid's longest side. Type 0 to have it as drawn",
            min=0,
            max=OPTIONS["size"].limits[1],
            subtype="DISTANCE",
            get=lambda kept: longest_side(kept.id_data),
            set=lambda kept, size: resize(kept.id_data, size),
        ),
        "readings": props.IntProperty(),  # 0 unless it is a solid
        "part": props.IntProperty(),  # from 1, on a separate part of the solid that is its parent
        "anchor": props.FloatVectorProperty(size=2),  # its middle on the paper
        "viewpoint": props.FloatVectorProperty(size=16),
        "placed": props.FloatVectorProperty(size=16),  # the transform that it was given
        "over_sketch": props.FloatVectorProperty(size=16),  # the one that lays it over its lines
        "upright": props.FloatVectorProperty(size=16),  # the one that stands it up with the rest of its set
        "set_name": props.StringProperty(),  # shared by the solids of a page that have one camera and one floor
        "fingerprint": props.StringProperty(),  # of the mesh that it was given
        "smooth_fingerprint": props.StringProperty(),
        "sharp_fingerprint": props.StringProperty(),
        "attribute_fingerprint": props.StringProperty(),  # of its UVs, creases and bevel weights
    }


CLASSES = (
    PartItem,
    SketchSettings,
    PanelSketchSettings,
    StepSettings,
    WireSettings,
    SceneSettings,
    SketchObject,
    ObjectSettings,
)
