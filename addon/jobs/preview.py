"""The live preview. It only reads the scene, so undo never sees it. It solves in the worker, so no pen waits.

After each stroke it shows a draft if the last reading gives a likely one, and then the full solve.
"""

from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import bpy
import numpy as np

from ...core.errors import Cancelled, InputError
from ..blender.outcomes import Work, error_text
from ..blender.viewports import modal_operators, redraw
from ..state import insight
from ..state.controls import panel_values, settings_from
from . import running

_INTERVAL = 0.05  # seconds between ticks
_PATIENCE = 1.0  # seconds that an interrupted solve may take to end, since starting the worker anew takes about as long


@dataclass
class _State:
    stale: bool = True  # the scene may have changed since the strokes were read
    to_insight: Any = None  # from a result to what the overlay shows of it
    key: bytes = b""  # of the work that the button would do for those strokes
    solving: bool = False
    outdated: bool = False  # the solve that is under way is for earlier strokes
    following: bool = False  # the solve that is under way returns a `Followed`, not a bare result
    full_solve: Any = None  # while a draft is under way: from leads to the work that comes next
    leads: list[Any] = field(default_factory=list)  # of the last solve that found a solid


_state = _State()


def is_busy() -> bool:
    return _state.solving


def tick() -> float | None:
    """The preview's timer. Returns the seconds until its next call, or None once the preview is off."""
    context: Any = bpy.context
    if not context.scene.linelift.preview:
        reset()
        insight.current().ghost = insight.current().cut_ghost = insight.Insight().ghost
        redraw(context)
        return None
    # A stroke, or a job of Linelift's own, is under way.
    if any(name.startswith(("GREASE_PENCIL", "LINELIFT", "TRANSFORM")) for name in modal_operators(context)):
        return _INTERVAL
    _state.solving &= running.worker.busy
    try:
        if _state.solving and running.worker.finished():
            _collect(context)
        waiting = _state.solving and _state.outdated and running.worker.seconds_unwanted() < _PATIENCE
        if _state.stale and not waiting:
            _state.stale = False
            _solve(context)
    except Exception as error:  # a timer that raises is never called again
        reset()
        insight.show(insight.Insight(problems=[insight.Problem(error_text(error), np.zeros((0, 3)))]))
        redraw(context)
    return _INTERVAL


def _collect(context: Any) -> None:
    """Show what the worker has finished. After a draft, start the full solve."""
    full_solve, _state.full_solve, _state.solving = _state.full_solve, None, False
    try:
        result = _finished_result()
    except Cancelled:
        return
    if not full_solve:
        _show(context, running.remember(_state.key, result))
        return
    # A draft's faults may be none of the drawing's.
    if result.readings:
        _show(context, replace(result, messages=[]))
    if not _state.outdated:
        _start_full_solve(full_solve(_state.leads))


def _finished_result() -> Any:
    """The result of the worker's finished solve. Its leads are kept if it has a solid."""
    outcome = running.worker.outcome()
    if not _state.following:
        return outcome
    if outcome.result.readings:
        _state.leads = outcome.leads
    return outcome.result


def _start_full_solve(work: Work) -> None:
    """Start the solve whose result is the button's too, so that the button can wait for it."""
    running.start(work)
    running.offer(_state.key, _finished_result)
    _state.solving = True


def _solve(context: Any) -> None:
    """Read the active drawing, and show its known result, start its solve, or interrupt an outdated one."""
    obj, options = context.view_layer.objects.active, panel_values(context, "sketch")
    if obj is None or obj.type != "GREASEPENCIL" or not obj.visible_get():
        reset()
        return
    from ..reading import sketches
    from . import marks, step_job

    try:
        page = sketches.read_page(context, [obj], context.scene.frame_current)
    except InputError:  # nothing is drawn yet
        reset()
        kept = insight.current() if obj.linelift.in_scene and not len(insight.current().edges) else insight.Insight()
        insight.show(insight.Insight(kept.sketch, kept.problems))
        redraw(context)
        return
    if obj.linelift.target:
        drawn = step_job.read_drawn(context, obj, "")
        work, to_insight = drawn.work(step_job.choices_from(context, context.scene.linelift.step)), drawn.shown
        following = None
    else:
        if obj.linelift.in_scene or options.placement == "scene":
            latest = page.selected() if page.is_turnaround else page.by_view()[-1]
            sketch = sketches.sketch_in_scene(context, page, latest, options.hidden_lines)
        else:
            sketch = sketches.sketch_of(context, page, page.selected(), options.hidden_lines)
        settings = settings_from(options, "sketch")
        work = sketch.work(settings)
        following = None if sketch.sides else partial(sketch.following, settings)
        to_insight = partial(marks.insight_into, sketch, number=options.reading, ghost=True)
    key = running.key_of(work)
    if _state.solving and not _state.outdated:
        if key != _state.key:
            running.interrupt()
            _state.outdated = _state.stale = True
        return
    _state.to_insight, _state.key = to_insight, key
    _state.solving = _state.outdated = False
    if known := running.recall(key):
        _show(context, known)
        return
    _state.following = following is not None
    if following:
        running.start(following(_state.leads, draft=True))
        _state.full_solve, _state.solving = partial(following, draft=False), True
    else:
        _state.full_solve = None
        _start_full_solve(work)
    redraw(context)


def _show(context: Any, result: Any) -> None:
    insight.show(_state.to_insight(result))
    redraw(context)


def wake() -> None:
    _state.stale = True
    scene: Any = bpy.context.scene
    if scene and scene.linelift.preview and not bpy.app.timers.is_registered(tick):
        bpy.app.timers.register(tick)


def reset() -> None:
    _state.key, _state.solving, _state.leads = b"", False, []


def unregister() -> None:
    if bpy.app.timers.is_registered(tick):
        bpy.app.timers.unregister(tick)
