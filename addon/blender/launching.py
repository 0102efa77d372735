"""The commands that start a worker from within Blender."""

import sys

import bpy

from ...core.workers.worker import BOOT


def in_python() -> tuple[str, ...]:
    """The command that runs a worker in Blender's Python, with the same options. Empty if there is no program."""
    return (sys.executable, *bpy.app.python_args, "-P", BOOT) if sys.executable else ()


def in_blender() -> tuple[str, ...]:
    """The command that runs a worker in a background Blender. Empty where Blender is a Python module."""
    options = ("--background", "--factory-startup", "--disable-autoexec", "--python-exit-code", "1")
    environment = () if "-I" in bpy.app.python_args else ("--python-use-system-env",)
    return (bpy.app.binary_path, *options, *environment, "--python", BOOT, "--") if bpy.app.binary_path else ()
