"""The commands that start a worker from within Blender."""

import sys

import bpy

from ...core.workers.worker import BOOT


def in_python() -> tuple[str, ...]:
    """With the options that Blender runs its own Python under. Empty where Blender found no Python program."""
    return (sys.executable, *bpy.app.python_args, "-P", BOOT) if sys.executable else ()


def in_blender() -> tuple[str, ...]:
    """Empty where Blender is a Python module, and so has no program to start."""
    options = ("--background", "--factory-startup", "--disable-autoexec", "--python-exit-code", "1")
    environment = () if "-I" in bpy.app.python_args else ("--python-use-system-env",)
    return (bpy.app.binary_path, *options, *environment, "--python", BOOT, "--") if bpy.app.binary_path else ()
