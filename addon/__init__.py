"""The Blender side: read its data, call the core, write its data."""

import bpy

from . import operators, panels, properties

_CLASSES = (*properties.CLASSES, *operators.CLASSES, *panels.CLASSES)


def register() -> None:
    for each in _CLASSES:
        bpy.utils.register_class(each)
    setattr(bpy.types.Scene, properties.SCENE_ATTRIBUTE, properties.pointer_to(properties.SceneSettings))


def unregister() -> None:
    delattr(bpy.types.Scene, properties.SCENE_ATTRIBUTE)
    for each in reversed(_CLASSES):
        bpy.utils.unregister_class(each)
