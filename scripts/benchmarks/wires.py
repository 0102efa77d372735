"""Wire to Solid beside Blender's F key, on ever larger wireframes."""

import multiprocessing
import os
import resource
import time
from collections.abc import Iterator
from functools import partial
from typing import Any

from generators import shapes
from linelift.core import solve_wireframe

from .measuring import peak_megabytes, table, timed

_PATIENCE = 120  # seconds, for Blender
_CASES = {
    "sphere": [partial(shapes.uv_sphere, *size) for size in ((16, 32), (50, 101), (158, 317))],
    "plate": [partial(shapes.perforated_plate, across) for across in (9, 29, 91)],
}


def _in_core(shape: shapes.Shape) -> tuple[bool, float, float, float]:
    work = partial(solve_wireframe, shape.points, shape.edges)
    result, seconds = timed(work, 5 if len(shape.edges) < 50_000 else 2)
    process = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3
    return result.status == "ok" and result.readings[0].closed, seconds, peak_megabytes(work), process


def _in_blender(shape: shapes.Shape, with_operator: bool) -> tuple[bool, float]:
    import bpy  # isort: skip
    import bmesh
    import linelift
    from linelift.addon import running

    linelift.register()
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # Blender prints each report
    blender: Any = bpy
    seconds: list[float] = []
    while len(seconds) < 3 and sum(seconds) < 10:
        blender.ops.object.add(type="MESH")
        data, mesh = blender.context.object.data, bmesh.new()
        data.from_pydata(shape.points.tolist(), shape.edges.tolist(), [])
        mesh.from_mesh(data)
        geometry: Any = mesh.edges[:]
        running.release()  # or the add-on would remember the result
        started = time.perf_counter()
        if with_operator:
            blender.ops.linelift.wire_to_solid()
        else:
            bmesh.ops.contextual_create(mesh, geom=geometry)
        seconds.append(time.perf_counter() - started)
    if with_operator:
        mesh.clear()
        mesh.from_mesh(data)
    closed = all(edge.is_manifold for edge in mesh.edges)
    return closed and abs(mesh.calc_volume() / shape.volume - 1) < 1e-3, min(seconds)


def _apart(work: Any, *arguments: Any) -> Any:
    """In a fresh process, so that its memory is its own and it can be stopped. None if it takes too long."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        try:
            return pool.apply_async(work, arguments).get(_PATIENCE if work is _in_blender else None)
        except multiprocessing.TimeoutError:
            return None


def _cell(outcome: Any) -> str:
    return f"over {_PATIENCE}" if outcome is None else f"{outcome[1]:.3g}{'' if outcome[0] else ' (wrong)'}"


def _rows() -> Iterator[list[str]]:
    for name, makers in _CASES.items():
        for shape in (make() for make in makers):
            core = _apart(_in_core, shape)
            times = [core, _apart(_in_blender, shape, True), _apart(_in_blender, shape, False)]
            yield [name, f"{len(shape.edges):,}", *map(_cell, times), f"{core[2]:.1f}", f"{core[3]:.0f}"]


def run() -> None:
    table("Shape", "Edges", "Core, s", "Operator, s", "F key, s", "Allocated, MB", "Process, MB", rows=_rows())
