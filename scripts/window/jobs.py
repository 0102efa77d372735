"""The parts of the tour that interrupt a slow job."""

import sys
from typing import Any

from . import desk, sidebar
from .sidebar import addon, blender, clear


def slow_job() -> Any:
    yield from clear()
    settings = blender.context.scene.linelift.sketch
    blender.context.scene.linelift.preview = False  # it would take the worker up again
    settings.faces, settings.population, settings.generations = "genetic", 1000, 1000
    with blender.context.temp_override(window=desk.window(), area=desk.viewport()):
        blender.ops.linelift.load_example(example="steps")
    yield 1.0
    running = addon("jobs.running")
    yield from sidebar.click(sidebar.SKETCH_TO_SOLID)
    yield from desk.until("progress shows", lambda: running.status and "Breeding" in running.status[0])


def is_idle() -> bool:
    return not (addon("jobs.running").status or desk.window().modal_operators or addon("jobs.running").worker.process)


def escape() -> Any:
    yield from slow_job()
    yield from desk.photograph("progress")
    yield from desk.press("Escape")
    yield from desk.until("Esc stops it", is_idle, 3)
    assert len(blender.data.objects) == 1


def lost_worker() -> Any:
    """With no Python program, so that Blender itself is the worker."""
    python, sys.executable = sys.executable, ""
    yield from slow_job()
    assert addon("jobs.running").worker.process.args[0] == blender.app.binary_path
    addon("jobs.running").worker.process.kill()
    yield from desk.until("the buttons are back after the worker died", is_idle, 10)
    blender.context.scene.linelift.preview, sys.executable = True, python
    yield from desk.until("the preview solves", lambda: addon("jobs.running").worker.busy)
    addon("jobs.running").worker.process.kill()
    yield from desk.until(
        "the preview says that its worker died", lambda: addon("state.insight").current().problems, 10
    )
    yield from desk.photograph("lost-worker")
    blender.context.scene.linelift.preview = False


def new_file() -> Any:
    yield from slow_job()
    blender.ops.wm.read_homefile(load_ui=False)
    yield from desk.until("the buttons are back in a new file", is_idle, 10)
    yield from desk.photograph("new-file")
