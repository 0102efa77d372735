"""Run a job's solving: at once for a script, or in a worker while Blender stays alive for the user."""

import hashlib
import pickle
import time
from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import Any

import bpy

from ..core.errors import LineliftError
from ..core.model import Result
from ..core.workers import Worker, report_progress
from .outcomes import Report, Steps, Work
from .viewpoint import views

_QUIET_SECONDS = 0.4
_REMEMBERED = 4
_NAVIGATION = ("MIDDLEMOUSE", "WHEEL", "TRACKPAD", "NDOF", "MOUSEMOVE", "WINDOW")

worker = Worker()
status: list[str] = []  # what the panel says while a job runs
_results: dict[bytes, Result] = {}


def key_of(work: Work) -> bytes:
    return hashlib.sha256(pickle.dumps(work)).digest()


def recall(key: bytes) -> Result | None:
    """Stepping through readings, or converting what the preview showed, needs no second solve."""
    return _results.get(key)


def remember(key: bytes, result: Result) -> Result:
    _results[key] = result
    if len(_results) > _REMEMBERED:
        del _results[next(iter(_results))]
    return result


def start(work: Work) -> None:
    worker.start(partial(work, progress=report_progress))


def release() -> None:
    worker.stop()
    status.clear()
    _results.clear()


def redraw(context: Any) -> None:
    for area in views(context):
        area.tag_redraw()


class JobOperator:
    """`job` names the module and the function whose steps it runs. The jobs bring in SciPy, so they load late."""

    bl_options: Any = {"REGISTER", "UNDO"}
    job: tuple[str, str]
    report: Any

    def execute(self, context: Any) -> set[Any]:
        return self.guarded(context, partial(self.begin, context, blocking=True))

    def run_modally(self, context: Any) -> set[Any]:
        if bpy.app.background:
            return self.execute(context)
        self.timer = context.window_manager.event_timer_add(0.03, window=context.window)
        outcome = self.guarded(context, partial(self.begin, context, blocking=False))
        if "RUNNING_MODAL" in outcome:
            context.window_manager.modal_handler_add(self)
        return outcome

    def modal(self, context: Any, event: Any) -> set[Any]:
        if event.type == "ESC":
            self.cancel(context)
            self.report({"INFO"}, "Stopped. Nothing was changed")
            return {"CANCELLED"}
        if event.type != "TIMER":
            # Only the view may change, since the job holds on to what it read.
            return {"PASS_THROUGH" if event.type.startswith(_NAVIGATION) else "RUNNING_MODAL"}
        if worker.finished():
            return self.guarded(context, lambda: self.advance(self.resume(worker.outcome)))
        if time.monotonic() - self.began > _QUIET_SECONDS:
            fraction, stage = worker.progress()
            status[:] = [f"{stage}, {fraction:.0%}", "Esc to stop"]
            context.workspace.status_text_set("Linelift: " + ". ".join(status))
            redraw(context)
        return {"RUNNING_MODAL"}

    def cancel(self, context: Any) -> None:
        worker.stop()
        self.end(context)

    def end(self, context: Any) -> None:
        if getattr(self, "timer", None):
            context.window_manager.event_timer_remove(self.timer)
            context.workspace.status_text_set(None)
        self.timer = None
        self.__dict__.pop("steps", None)
        status.clear()
        redraw(context)

    def begin(self, context: Any, blocking: bool) -> None:
        self.blocking, self.began = blocking, time.monotonic()
        self.steps: Steps = getattr(import_module(f".{self.job[0]}", __package__), self.job[1])(bpy.context, self)
        self.advance(next(self.steps))

    def advance(self, work: Work) -> None:
        """Until the job ends, which raises `StopIteration`, or waits for the worker."""
        while True:
            self.key = key_of(work)
            if known := recall(self.key):
                work = self.steps.send(known)
            elif self.blocking:
                work = self.resume(work)
            else:
                return start(work)

    def resume(self, solve: Callable[[], Result]) -> Work:
        try:
            result = remember(self.key, solve())
        except LineliftError as error:
            return self.steps.throw(error)
        return self.steps.send(result)

    def guarded(self, context: Any, action: Callable[[], None]) -> set[Any]:
        """The one place where outcomes and errors become reports."""
        found: list[Report]
        try:
            action()
            return {"RUNNING_MODAL"}
        except StopIteration as done:
            found = done.value
        except ModuleNotFoundError as error:
            found = [("ERROR", f"Linelift needs {error.name}. Install the zip that was built for this platform")]
        except (LineliftError, OSError) as error:
            found = [("ERROR", str(error))]
        self.end(context)
        # The status bar shows the last report, so warnings go last.
        for level, text in sorted(found, key=lambda report: report[0] != "INFO"):
            self.report({level}, text)
        return {"CANCELLED" if found[0][0] == "ERROR" else "FINISHED"}
