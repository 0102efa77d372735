"""The Blender side: read its data, call the core, write its data.

SciPy takes a second to import, so the modules that `register` loads import those that need it within functions.
"""

import sys
from typing import Any

import bpy

from ..core.libraries import import_failure
from .jobs import preview, running
from .state import insight
from .ui import (
    handlers,
    menus,
    operators,
    overlay,
    panels,
    part_operators,
    part_panel,
    picking,
    presets,
    properties,
    starting,
    step_operators,
)

_CLASSES = (
    *properties.CLASSES,
    *operators.CLASSES,
    *step_operators.CLASSES,
    *part_operators.CLASSES,
    *starting.CLASSES,
    *presets.CLASSES,
    *panels.CLASSES,
    *part_panel.CLASSES,
)
_OWNERS = {bpy.types.Scene: properties.SceneSettings, bpy.types.Object: properties.ObjectSettings}
_commands: list[Any] = []


def _command(arguments: list[str]) -> int:
    try:
        from .jobs.command import main

        return main(arguments)
    except Exception as error:
        if not (text := import_failure(error)):
            raise
        print(text, file=sys.stderr)
        return 1


def register() -> None:
    for each in _CLASSES:
        bpy.utils.register_class(each)
    for owner, group in _OWNERS.items():
        setattr(owner, properties.ATTRIBUTE, properties.pointer_to(group))
    for part in (menus, overlay, handlers, picking):
        part.register()
    utils: Any = bpy.utils
    _commands.append(utils.register_cli_command("linelift", _command))


def unregister() -> None:
    bpy.utils.unregister_cli_command(_commands.pop())
    for part in (picking, handlers, starting, preview, overlay, menus):
        part.unregister()
    running.release()
    insight.show(insight.Insight())
    for owner in _OWNERS:
        delattr(owner, properties.ATTRIBUTE)
    for each in reversed(_CLASSES):
        bpy.utils.unregister_class(each)
