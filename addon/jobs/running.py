"""Run a job's solving: at once for a script, or in a worker while Blender stays alive for the user."""

import hashlib
import os
import pickle
import time
from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import Any

import bpy

from ...core.errors import LineliftError
from ...core.model import Result
from ...core.workers import Worker, report_progress
from ..blender import launching
from ..blender.changes import all_or_nothing
from ..blender.outcomes import Report, Steps, Work, error_text
from ..blender.viewports import redraw

_QUIET_SECONDS = 0.4  # before a job shows its progress, so that a quick one does not flicker
_REMEMBERED = 4  # results
_MOST_HELPERS = 3  # processes beside the worker, for the other objects of a page. Each takes about 100 MB
_TIMER_SECONDS = 0.03  # between looks at the worker
_NAVIGATION = ("MIDDLEMOUSE", "WHEEL", "TRACKPAD", "NDOF", "MOUSEMOVE", "WINDOW")

worker = Worker(helpers=min((os.cpu_count() or 1) - 1, _MOST_HELPERS))
status: list[str] = []  # what the panel says while a job runs
_results: dict[bytes, Result] = {}
_offered: dict[bytes, Callable[[], Result]] = {}  # the worker's present solve, by its key, if a job may take it over


def key_of(work: Work) -> bytes:
    return hashlib.sha256(pickle.dumps(work)).digest()


def recall(key: bytes) -> Result | None:
    """A recent result, so that stepping through readings or converting what the preview showed solves nothing."""
    return _results.get(key)


def remember(key: bytes, result: Result) -> Result:
    _results[key] = result
    if len(_results) > _REMEMBERED:
        del _results[next(iter(_results))]
    return result


def _worker_command() -> tuple[str, ...]:
    return launching.in_python() or launching.in_blender()


def start(work: Work) -> None:
    _offered.clear()
    worker.command = _worker_command()
    worker.start(partial(work, progress=report_progress))


def offer(key: bytes, collect: Callable[[], Result]) -> None:
    """Let a job whose work has that key wait for the solve just started. `collect` gives its result once it ends."""
    _offered[key] = collect


def interrupt() -> None:
    _offered.clear()
    worker.interrupt()


def release() -> None:
    _offered.clear()
    worker.stop()
    status.clear()
    _results.clear()


def _report(operator: Any, found: list[Report]) -> None:
    """Report with the warnings last, since the status bar shows only the last report."""
    for level, text in sorted(found, key=lambda report: report[0] != "INFO"):
        operator.report({level}, text)


class JobOperator:
    """An operator that solves. `job` names the module of this package whose `steps` it imports and runs."""

    bl_options: Any = {"REGISTER", "UNDO"}
    job: str
    collect: Callable[[], Result]  # gives the result that the job waits for, once the worker has finished
    report: Any

    def execute(self, context: Any) -> set[Any]:
        return self.guarded(context, partial(self.begin, context, blocking=True))

    def run_modally(self, context: Any) -> set[Any]:
        if bpy.app.background or not _worker_command():
            return self.execute(context)
        return self.guarded(context, partial(self.begin_modal, context))

    def begin_modal(self, context: Any) -> None:
        self.begin(context, blocking=False)
        self.timer = context.window_manager.event_timer_add(_TIMER_SECONDS, window=context.window)
        context.window_manager.modal_handler_add(self)

    def modal(self, context: Any, event: Any) -> set[Any]:
        if event.type == "ESC":
            self.cancel(context)
            self.report({"INFO"}, "Stopped. Nothing was changed")
            return {"CANCELLED"}
        if event.type != "TIMER":
            # Only the view may change, since the job holds on to what it read.
            return {"PASS_THROUGH" if event.type.startswith(_NAVIGATION) else "RUNNING_MODAL"}
        return self.guarded(context, partial(self.look_at_worker, context))

    def look_at_worker(self, context: Any) -> None:
        if worker.finished():
            self.advance(self.resume(self.collect))
        elif time.monotonic() - self.began > _QUIET_SECONDS:
            fraction, stage = worker.progress()
            status[:] = [f"{stage}, {fraction:.0%}", "Esc to stop"]
            context.workspace.status_text_set("Linelift: " + ". ".join(status))
            redraw(context)

    def cancel(self, context: Any) -> None:
        """Stop the job. Blender also calls this when it closes the file or the window."""
        worker.stop()
        self.end(context)

    def end(self, context: Any) -> None:
        status.clear()
        self.__dict__.pop("steps", None)
        if timer := self.__dict__.pop("timer", None):
            context.window_manager.event_timer_remove(timer)
            if context.workspace:
                context.workspace.status_text_set(None)
        redraw(context)

    def begin(self, context: Any, blocking: bool) -> None:
        self.blocking, self.began = blocking, time.monotonic()
        self.steps: Steps = import_module(f".{self.job}", __package__).steps(bpy.context, self)
        self.advance(next(self.steps))

    def advance(self, work: Work) -> None:
        """Run the job until it ends, which raises `StopIteration`, or until it waits for the worker."""
        while True:
            self.key = key_of(work)
            if known := recall(self.key):
                work = self.steps.send(known)
            elif self.blocking:
                work = self.resume(work)
            elif worker.busy and self.key in _offered:
                self.collect = _offered[self.key]
                return
            else:
                self.collect = worker.outcome
                start(work)
                return

    def resume(self, solve: Callable[[], Result]) -> Work:
        """Send the job the result of `solve`, or its error. Returns the job's next piece of work."""
        try:
            result = remember(self.key, solve())
        except LineliftError as error:
            return self.steps.throw(error)
        return self.steps.send(result)

    def guarded(self, context: Any, action: Callable[[], None]) -> set[Any]:
        """Call `action`, and return the operator's state. If the job has ended, report its outcome or its error."""
        found: list[Report]
        try:
            action()
            return {"RUNNING_MODAL"}
        except StopIteration as done:
            found = done.value
        except Exception as error:  # whatever it is, the buttons must come back
            found = [("ERROR", error_text(error))]
        self.end(context)
        _report(self, found)
        return {"CANCELLED" if found and found[0][0] == "ERROR" else "FINISHED"}


class InstantOperator:
    """An operator that solves nothing. If `act` fails, the error is reported and the scene is as it was."""

    act: Any  # takes the context and the stack of `all_or_nothing`, and may return reports
    report: Any

    def execute(self, context: Any) -> set[Any]:
        try:
            with all_or_nothing(context) as rollback:
                found = self.act(context, rollback)
        except Exception as error:
            self.report({"ERROR"}, error_text(error))
            return {"CANCELLED"}
        _report(self, found or [])
        return {"FINISHED"}
