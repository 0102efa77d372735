"""`blender --command linelift`: the command, with .blend files in, and .blend and glTF out."""

import tempfile
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import bpy
import numpy as np

from ...core.cli import command
from ...core.cli.reading import SUFFIXES, Lines, edge_lines
from ...core.cli.task import FORMATS, Row, Solved, Task, solve_file, solve_lines, write
from ...core.errors import InputError
from ...core.meshing.objects import join_objects, split_objects
from ...core.model import Message, Reading, Result, failure
from ...core.textfiles import whole_file, write_whole
from ..blender import launching
from ..blender.changes import select_only
from ..blender.outcomes import at_once
from ..reading.lines import Wire, wires_of
from ..reading.pictures import decode_with_blender, is_picture, traced
from ..reading.sketches import read_page, sketch_of
from ..reading.sources import LINE_TYPES, shows_lines
from ..writing.new_objects import add_object


def main(arguments: list[str]) -> int:
    # As a Python module, Blender has no program to start, and a worker imports it instead.
    worker = launching.in_blender() or launching.in_python()
    try:
        return command.main(arguments, command.Runner((*SUFFIXES, ".blend"), (*FORMATS, "blend"), run_task, worker))
    except SystemExit as leaving:
        return int(leaving.code or 0)


def run_task(task: Task) -> Row:
    save = {".blend": _save_blend, ".glb": _save_glb}.get(task.target.suffix)
    if task.source.suffix.lower() == ".blend":
        return write(task, _solve_blend(task), save and partial(save, task))
    if save:
        bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    return write(task, solve_file(task, decode_with_blender), save and partial(save, task))


def _solve_blend(task: Task) -> Solved:
    """Solve the lines in a .blend file. Several objects give one result, with the best reading of each."""
    try:
        bpy.ops.wm.open_mainfile(filepath=str(task.source.resolve()), load_ui=False, use_scripts=False)
    except RuntimeError as error:
        return Solved(failure("bad-input", f"is not a readable .blend file: {str(error).strip()}"))
    context: Any = bpy.context
    objects = [
        obj
        for obj in context.scene.objects
        if obj.name == task.object_name or (not task.object_name and _is_lines(context, obj))
    ]
    if not objects:
        wanted = f"object named {task.object_name!r}" if task.object_name else "visible drawing, curve or wire mesh"
        return Solved(failure("bad-input", f"has no {wanted} in its scene"))
    # Side by side in one file, standing each solid on the origin would pile them up.
    task = replace(task, placement=task.placement or ("view" if len(objects) > 1 else None))
    parts = {obj.name: _solve_object(context, obj, task) for obj in sorted(objects, key=lambda obj: obj.name)}
    if len(parts) == 1:
        return next(iter(parts.values()))
    readings = [each.result.readings[0] for each in parts.values() if each.result.readings]
    messages = [
        Message(m.level, m.code, f"{name}: {m.text}", m.places)
        for name, each in parts.items()
        for m in each.result.messages
    ]
    fine = all(each.result.status == "ok" for each in parts.values())
    joined = [replace(join_objects(readings), on_paper=np.zeros((0, 2)))] if readings else []
    result = Result("ok" if fine else "doubtful" if joined else "failed", joined, messages)
    return Solved(result, sum(each.seconds for each in parts.values()), next(iter(parts.values())).preview)


def _is_lines(context: Any, obj: Any) -> bool:
    if not (obj.visible_get() and shows_lines(context, obj)):
        return False
    if obj.type != "MESH" or obj.data.edges:
        return True
    (wire,) = wires_of(context, [obj])
    return isinstance(wire, Wire) and len(wire.edges) > 0 and not wire.faces


def _solve_object(context: Any, obj: Any, task: Task) -> Solved:
    try:
        if obj.type not in LINE_TYPES and not is_picture(obj):
            raise InputError(f"'{obj.name}' is no drawing, curve, image or mesh")
        wire = None if obj.type in ("GREASEPENCIL", "EMPTY") else wires_of(context, [obj])[0]
        if isinstance(wire, Wire) and not (lines := edge_lines(wire.points, wire.edges, task.read_as)).paper:
            return solve_lines(lines, task)
        page = read_page(context, [obj], context.scene.frame_current, at_once(traced([obj])))
        sketch = sketch_of(context, page, page.selected(), "")
        return solve_lines(Lines(lambda settings: sketch.work(settings)(), sketch.lines, sketch.viewpoint.paper), task)
    except InputError as error:
        return Solved(failure("bad-input", str(error)))


def _add_solids(task: Task, reading: Reading) -> None:
    solids = [add_object(bpy.context, None, part, np.eye(4), np.eye(4)) for part in split_objects(reading)]
    for solid in solids:
        solid.name = solid.data.name = f"{task.object_name or task.source.stem} Solid"
    select_only(bpy.context, solids)


def _save_blend(task: Task, reading: Reading, target: Path) -> None:
    """Save the solids: in a copy of the input if that was a .blend file, else in an empty one."""
    _add_solids(task, reading)
    with whole_file(target) as scratch:
        try:
            bpy.ops.wm.save_as_mainfile(filepath=str(scratch.resolve()), copy=True, check_existing=False)
        except RuntimeError as error:
            raise OSError(str(error).strip()) from error


def _save_glb(task: Task, reading: Reading, target: Path) -> None:
    _add_solids(task, reading)
    with tempfile.TemporaryDirectory() as folder:
        bpy.ops.export_scene.gltf(filepath=str(Path(folder, "solid.glb")), use_selection=True, export_animations=False)
        write_whole(target, Path(folder, "solid.glb").read_bytes())
