"""One file: read it, solve it, write the result."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from ..api import upright_pose
from ..camera.paper import Paper
from ..errors import InputError
from ..formats import format_glb, format_json, format_obj, format_ply, format_preview, format_stl
from ..formats.materials import format_mtl
from ..formats.pictures import Decoder, decode_with_pillow
from ..formats.result_json import message_record
from ..geometry.spaces import map_reading, message_moved, transform_reading
from ..model import Floats, Reading, Result, failure
from ..recipes.recovery import with_recipes
from ..settings import Settings
from ..textfiles import write_whole
from .inputs import PREVIEW_SUFFIX
from .reading import Lines, read_lines
from .resuming import note_outcome

_MESH_FORMATS: dict[str, Callable[[Reading], str | bytes]] = {
    "obj": format_obj,
    "stl": format_stl,
    "ply": format_ply,
    "glb": format_glb,
}
FORMATS = (*_MESH_FORMATS, "json")
_Y_UP = np.array([(1.0, 0, 0, 0), (0, 0, 1, 0), (0, -1, 0, 0), (0, 0, 0, 1)])  # from z up
# The view in which a preview shows a wireframe.
_WIRE_VIEW = Paper(np.zeros(3), np.array([[0.8, 0.6, 0], [-0.168, 0.224, 0.96], [0.576, -0.768, 0.28]]))

Row = dict[str, Any]


@dataclass(frozen=True)
class Task:
    source: Path
    target: Path
    settings: Settings
    placement: str | None = None
    preview: bool = False
    object_name: str | None = None
    read_as: str | None = None
    layers: tuple[str, ...] = ()
    up: str = "z"


@dataclass(frozen=True, eq=False)
class Solved:
    result: Result  # placed in the world
    seconds: float = 0.0
    preview: str = ""
    poses: tuple[Floats, ...] = ()  # (4, 4) for each reading: from where it was solved to the world


def run_task(task: Task) -> Row:
    return write(task, solve_file(task))


def solve_file(task: Task, decode: Decoder = decode_with_pillow) -> Solved:
    try:
        return solve_lines(read_lines(task.source, task.read_as, task.layers, decode), task)
    except InputError as error:
        return Solved(failure("bad-input", str(error)))


def solve_lines(lines: Lines, task: Task) -> Solved:
    started, paper = time.perf_counter(), lines.paper
    result = lines.solve(task.settings)
    result = replace(result, messages=[*result.messages, *lines.notes])
    seconds, preview = time.perf_counter() - started, ""
    if paper and task.target.suffix == ".json":
        result = replace(result, readings=list(map(with_recipes, result.readings)))
    if task.preview:
        seen = (lambda points: points) if paper else (lambda points: points @ _WIRE_VIEW.axes.T)
        preview = format_preview(task.source.name, list(map(seen, lines.lines)), _moved_result(result, seen))
    placed = _moved_result(result, paper.to_world) if paper else result
    if task.placement == "upright" or (task.placement is None and paper):
        poses = [upright_pose(each, (0, 1, 0) if paper else (0, 0, 1)) for each in result.readings]
        placed = replace(placed, readings=list(map(transform_reading, result.readings, poses)))
    else:
        poses = [paper.pose if paper else np.eye(4)] * len(result.readings)
    return Solved(placed, seconds, preview, tuple(poses))


def _moved_result(result: Result, move: Callable[[Floats], Floats]) -> Result:
    readings = [map_reading(each, move) for each in result.readings]
    return Result(result.status, readings, [message_moved(each, move) for each in result.messages])


def _with_y_up(solved: Solved) -> Solved:
    poses = solved.poses or [np.eye(4)] * len(solved.result.readings)
    result = _moved_result(solved.result, lambda points: points @ _Y_UP[:3, :3].T)
    return replace(solved, result=result, poses=tuple(_Y_UP @ each for each in poses))


def write(task: Task, solved: Solved, save: Callable[[Reading, Path], None] | None = None) -> Row:
    """Write a task's files, and return its row. The result goes last, since a resumed run takes it to mean "done"."""
    kind = task.target.suffix[1:]
    # glTF always has y up, and Blender z.
    if not save and (task.up == "y" or kind == "glb"):
        solved = _with_y_up(solved)
    result = solved.result
    try:
        note_outcome(task.target, succeeded=False)
        if solved.preview:
            write_whole(task.target.with_suffix(PREVIEW_SUFFIX), solved.preview)
        if kind == "json":
            write_whole(task.target, format_json(result, solved.seconds, solved.poses))
        elif result.readings and save:
            save(result.readings[0], task.target)
        elif result.readings and kind == "obj" and len(result.readings[0].face_colours):
            # Readers take a space in this name for the start of another.
            library = task.target.with_name("_".join(task.target.stem.split()) + ".mtl")
            write_whole(library, format_mtl(result.readings[0]))
            write_whole(task.target, format_obj(result.readings[0], library.name))
        elif result.readings:
            write_whole(task.target, _MESH_FORMATS[kind](result.readings[0]))
        if result.readings:
            note_outcome(task.target, succeeded=True)
    except OSError as error:
        return row_for(task, failure("not-written", f"cannot write {task.target}: {error.strerror or error}"), 0, False)
    return row_for(task, result, solved.seconds, kind == "json" or bool(result.readings))


def row_for(task: Task, result: Result, seconds: float, written: bool) -> Row:
    return {
        "input": str(task.source),
        "output": str(task.target) if written else None,
        "status": result.status,
        "seconds": seconds,
        "faces": len(result.readings[0].faces) if result.readings else 0,
        "readings": len(result.readings),
        "messages": list(map(message_record, result.messages)),
    }
