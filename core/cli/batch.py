"""Run tasks in workers. A slow or crashing one costs only its own file."""

import time
from collections.abc import Callable, Generator, Sequence
from functools import partial

from ..errors import LineliftError
from ..model import failure
from ..textfiles import scratch_for
from ..workers import Worker
from .task import Row, Solved, Task, write

_PAUSE = 0.002  # seconds between looks at the workers


def run_batch(
    tasks: Sequence[Task], work: Callable[[Task], Row], jobs: int, timeout: float, command: Sequence[str] = ()
) -> Generator[Row, None, None]:
    """A row for each task, in their order. Closing the iterator stops the workers."""
    workers = [Worker(command) for _ in range(jobs)]
    running: dict[Worker, int] = {}
    done: dict[int, Row] = {}
    waiting = iter(enumerate(tasks))
    try:
        for wanted in range(len(tasks)):
            while wanted not in done:
                for worker in workers:
                    if worker in running and (row := _collect(worker, tasks[running[worker]], timeout)):
                        done[running.pop(worker)] = row
                    if worker not in running and (following := next(waiting, None)):
                        running[worker] = following[0]
                        worker.start(partial(work, following[1]))
                time.sleep(_PAUSE)
            yield done.pop(wanted)
    finally:
        for worker in workers:
            worker.stop()
        for number in running.values():
            scratch_for(tasks[number].target).unlink(missing_ok=True)


def _collect(worker: Worker, task: Task, timeout: float) -> Row | None:
    """The row of a worker's task once it has finished, crashed or timed out; None while it runs."""
    if worker.finished():
        try:
            return worker.outcome()
        except LineliftError as error:
            lost = failure("crashed", str(error))
    elif worker.seconds() > timeout:
        worker.stop()
        lost = failure("timeout", f"took more than {timeout:g} s. Give it longer with --timeout")
    else:
        return None
    scratch_for(task.target).unlink(missing_ok=True)
    return write(task, Solved(lost))
