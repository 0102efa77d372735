"""Blender properties for the panel and the operators, made from the core's declaration of its parameters."""

from collections.abc import Callable
from typing import Any, TypeVar

import bpy

from ..core.settings import BOTH, PARAMETERS, SKETCH, Choice, Job, Parameter, Settings

SCENE_ATTRIBUTE = "linelift"
Class = TypeVar("Class", bound=type)

# What only Blender needs to know, beside the solver's parameters.
OPTIONS = {
    "placement": Parameter(
        "view",
        "Placement",
        "Where the new solid goes",
        SKETCH,
        choices=(
            Choice("view", "Over Sketch", "Turned to match the sketch. Clear its rotation to stand it upright"),
            Choice("upright", "Upright", "Standing level, with its axes on the world's"),
        ),
    ),
    "hidden_lines": Parameter(
        "", "Hidden Lines", "Name of the layer or material that holds the lines behind the object", SKETCH
    ),
    "reading": Parameter(1, "Reading", "Which solid to take where the lines fit several", BOTH, (1, 8)),
}


def controls(job: Job) -> dict[str, Parameter]:
    return {name: each for name, each in (PARAMETERS | OPTIONS).items() if job in each.jobs}


def settings_from(values: Any, job: Job) -> Settings:
    """Single precision can put a slider's end a hair beyond its limit, so numbers are rounded."""
    given = {name: getattr(values, name) for name in controls(job) if name in PARAMETERS}
    given |= {name: float(f"{value:.6g}") for name, value in given.items() if isinstance(value, float)}
    return Settings(**given)


def with_controls(job: Job, remembered: bool = True) -> Callable[[Class], Class]:
    """Give a property group or an operator a property for each of the job's controls."""

    def decorate(cls: Class) -> Class:
        options = set() if remembered else {"SKIP_SAVE"}
        cls.__annotations__ = {name: _property(each, job, options) for name, each in controls(job).items()}
        return cls

    return decorate


def _property(parameter: Parameter, job: Job, options: set[Any]) -> Any:
    common = {"name": parameter.label, "description": parameter.help, "default": parameter.default, "options": options}
    low, high = parameter.limits
    if parameter.choices:
        items = [(c.name, c.label, c.help, number) for number, c in enumerate(parameter.choices) if job in c.jobs]
        return bpy.props.EnumProperty(items=items, **common)
    if isinstance(parameter.default, bool):
        return bpy.props.BoolProperty(**common)
    if isinstance(parameter.default, str):
        return bpy.props.StringProperty(**common)
    if isinstance(parameter.default, int):
        return bpy.props.IntProperty(min=int(low), max=int(high), **common)
    fine = 0 < parameter.default < 0.01 or high < 1
    return bpy.props.FloatProperty(min=low, max=high, precision=4 if fine else 2, step=1, **common)


def pointer_to(group: Any) -> Any:
    return bpy.props.PointerProperty(type=group)


def draw_controls(layout: Any, values: Any, job: Job, group: str) -> None:
    layout.use_property_split, layout.use_property_decorate = True, False
    for name in shown_controls(values, job, group):
        layout.prop(values, name)


def shown_controls(values: Any, job: Job, group: str) -> list[str]:
    return [
        name
        for name, each in controls(job).items()
        if each.group == group and (not each.only_with or getattr(values, each.only_with[0]) in each.only_with[1:])
    ]


def group_names(job: Job) -> list[str]:
    return list(dict.fromkeys(each.group for each in controls(job).values() if each.group))


@with_controls("sketch")
class SketchSettings(bpy.types.PropertyGroup):
    pass


@with_controls("wire")
class WireSettings(bpy.types.PropertyGroup):
    pass


class SceneSettings(bpy.types.PropertyGroup):
    __annotations__ = {"sketch": pointer_to(SketchSettings), "wire": pointer_to(WireSettings)}


def panel_values(context: Any, job: Job) -> Any:
    return getattr(getattr(context.scene, SCENE_ATTRIBUTE), job)


CLASSES = (SketchSettings, WireSettings, SceneSettings)
