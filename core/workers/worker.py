"""Both ends of a worker. They talk through files in a private folder, so neither needs a thread or ever blocks."""

import json
import os
import pickle
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from ..errors import Cancelled, LineliftError
from ..libraries import import_failure

BOOT = str(Path(__file__).with_name("boot.py"))
_PACKAGE = __name__.removesuffix(".core.workers.worker")
_FOLDER = "LINELIFT_WORKER_FOLDER"
_HELPERS = "LINELIFT_WORKER_HELPERS"  # the command of each, as JSON
_SEARCH_PATH = "LINELIFT_WORKER_PATH"  # for boot.py, since an isolated Python ignores PYTHONPATH
# One thread each, so that workers do not compete and results do not depend on how many there are.
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_LAST_WORDS = 300  # characters of a dead process's error output that are reported
_TO_DIE = 2.0  # seconds to wait for a killed process


class WorkerLost(LineliftError):
    """The work ended in a fault of Linelift's own, or the process died."""


class Worker:
    """Runs one piece of work at a time. The process starts with the first, and anew after `stop`.

    `command` must run `BOOT` as a script. By default this Python does. The work may use so many `helpers`.
    """

    def __init__(self, command: Sequence[str] = (), helpers: int = 0) -> None:
        self.command, self.helpers = command, helpers
        self.process: subprocess.Popen[bytes] | None = None
        self.folder = Path()
        self.busy = False

    def start(self, work: Callable[[], Any]) -> None:
        if self.busy or (self.process and self.process.poll() is not None):
            self.stop()
        if self.process is None:
            self._launch()
        for name in ("outcome", "progress", "begun", "unwanted"):
            (self.folder / name).unlink(missing_ok=True)
        (self.folder / "work").write_bytes(pickle.dumps(work))
        self.busy = True
        with suppress(OSError):  # a dead process is noticed by `finished`
            assert self.process and self.process.stdin
            self.process.stdin.write(b"\n")

    def _launch(self) -> None:
        if not (self.command or sys.executable):
            raise WorkerLost("there is no Python program to run the solver in")
        command = [*(self.command or (sys.executable, "-P", BOOT)), _PACKAGE]
        # A helper's folder goes with that of the worker it helps, which tells it to end.
        self.folder = Path(tempfile.mkdtemp(prefix="linelift-", dir=os.environ.get(_FOLDER)))
        # Blender adds its own scripts' folder as it loads. Any sooner, that would hide the real `bpy`.
        entries = [str(each) for each in sys.path if each and not Path(each, "bpy_extras").exists()]
        environment = os.environ | _ONE_THREAD | {_SEARCH_PATH: json.dumps(entries), _FOLDER: str(self.folder)}
        environment[_HELPERS] = json.dumps([list(self.command)] * self.helpers)
        try:
            with (self.folder / "errors").open("wb") as errors:
                self.process = subprocess.Popen(
                    command, bufsize=0, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, stderr=errors, env=environment
                )
        except OSError as error:
            shutil.rmtree(self.folder, ignore_errors=True)
            raise WorkerLost(f"the solver's process could not start: {error}") from error

    def interrupt(self) -> None:
        """Ask the work to end with `Cancelled` at its next report of progress. That spares starting a new process."""
        with suppress(OSError):
            if self.busy and not (self.folder / "unwanted").exists():
                (self.folder / "unwanted").touch()

    def finished(self) -> bool:
        return (self.folder / "outcome").exists() or self.process is None or self.process.poll() is not None

    def seconds(self) -> float:
        """Seconds since the work began, without the time that the process took to start."""
        return self._seconds_since("begun")

    def seconds_unwanted(self) -> float:
        """Seconds that the work has gone on since it was interrupted."""
        return min(self.seconds(), self._seconds_since("unwanted"))

    def _seconds_since(self, mark: str) -> float:
        try:
            return time.time() - (self.folder / mark).stat().st_mtime
        except OSError:
            return 0.0

    def progress(self) -> tuple[float, str]:
        try:
            fraction, stage = (self.folder / "progress").read_text(encoding="utf-8").split(" ", 1)
        except (OSError, ValueError):
            return 0.0, "Starting"
        return float(fraction), stage

    def outcome(self) -> Any:
        """What the finished work returned. Raises the `LineliftError` that it raised, or `WorkerLost`."""
        self.busy = False
        if not (self.folder / "outcome").exists():
            code = self.process and self.process.poll()
            cause = self._last_words()
            self.stop()
            raise WorkerLost(f"the solver's process ended early, with code {code}{cause and f': {cause}'}")
        outcome = pickle.loads((self.folder / "outcome").read_bytes())
        if isinstance(outcome, LineliftError):
            raise outcome
        return outcome

    def _last_words(self) -> str:
        """The last line of the process's error output, which is where a traceback names its error."""
        try:
            lines = (self.folder / "errors").read_text(encoding="utf-8", errors="replace").strip().splitlines()
        except OSError:
            return ""
        return lines[-1][:_LAST_WORDS] if lines else ""

    def stop(self) -> None:
        if self.process:
            self.process.kill()
            # Ctrl-C within `poll` can leave its lock held, and a wait without a limit would then never end.
            with suppress(subprocess.TimeoutExpired):
                self.process.communicate(timeout=_TO_DIE)
            shutil.rmtree(self.folder, ignore_errors=True)
        self.process, self.busy = None, False


@cache
def own_helpers() -> tuple[Worker, ...]:
    """The helpers of the worker that this runs in. Each starts with its first work, and ends with that worker."""
    return tuple(map(Worker, json.loads(os.environ.get(_HELPERS, "[]"))))


def report_progress(fraction: float, stage: str) -> None:
    """A progress callback for work that runs in a worker."""
    folder = Path(os.environ[_FOLDER])
    if (folder / "unwanted").exists() or not (folder / "work").exists():
        raise Cancelled
    with suppress(OSError):
        (folder / "progress").write_text(f"{fraction} {stage}", encoding="utf-8")


def serve() -> None:
    """Do each piece of work that the parent hands in, until it closes the pipe or dies. Ctrl-C is for the parent."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    folder = Path(os.environ[_FOLDER])
    while sys.stdin.buffer.readline():
        try:
            work = pickle.loads((folder / "work").read_bytes())
            (folder / "begun").touch()
            outcome = work()
        except LineliftError as error:
            outcome = error
        except Exception as error:  # whatever goes wrong must cost only this piece of work
            outcome = WorkerLost(import_failure(error) or f"Linelift failed with {type(error).__name__}: {error}")
        (folder / "part").write_bytes(pickle.dumps(outcome))
        (folder / "part").replace(folder / "outcome")
    shutil.rmtree(folder, ignore_errors=True)
