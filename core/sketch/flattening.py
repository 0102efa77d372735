"""Solve a photographed sheet as if it lay flat. The solids' cameras then take them back to the photograph."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..camera.reversal import with_camera
from ..geometry.homographies import homography, warped_by
from ..geometry.spaces import in_3d, message_moved, reading_moved
from ..geometry.vectors import UnitSpace
from ..meshing.objects import join_objects, split_assemblies
from ..model import Floats, Linework, Message, Reading, Result


def solve_flattened(linework: Linework, solve: Callable[[Linework], Result]) -> Result:
    """Solve linework with its `sheet`, if any, laid flat. The result lies over the linework as it was given."""
    if linework.sheet is None:
        return solve(linework)
    flattening, warp = homography(*linework.sheet), homography(*linework.sheet[::-1])
    result = solve(_warp_linework(linework, flattening))
    readings = []
    for reading in result.readings:
        things = [reading] if len(reading.up) else split_assemblies(reading)
        readings.append(join_objects([_over_the_photograph(each, warp) for each in things]))
    return Result(result.status, readings, [_warp_message(each, warp) for each in result.messages])


def _warp_linework(linework: Linework, matrix: Floats) -> Linework:
    return replace(
        linework,
        strokes=[warped_by(matrix, each) for each in linework.strokes],
        hints=tuple(replace(hint, lines=[warped_by(matrix, each) for each in hint.lines]) for hint in linework.hints),
        notes=tuple(_warp_message(each, matrix) for each in linework.notes),
        sheet=None,
    )


def _warp_message(message: Message, matrix: Floats) -> Message:
    return message_moved(message, lambda points: in_3d(warped_by(matrix, points[:, :2])))


def _over_the_photograph(thing: Reading, warp: Floats) -> Reading:
    """The thing moved and scaled to where the photograph has it. `warp` (3, 3) takes the flat sheet there."""
    flat, seen = UnitSpace.around(thing.on_paper), UnitSpace.around(warped_by(warp, thing.on_paper))
    scale = seen.size / flat.size
    move = UnitSpace(seen.centre - scale * flat.centre, scale)
    moved = reading_moved(thing, move)
    undo = np.array([(1, 0, -move.centre[0]), (0, 1, -move.centre[1]), (0, 0, scale)])
    return with_camera(moved, replace(moved.cameras[0], warp=warp @ undo))
