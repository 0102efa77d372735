"""A worker's helpers solve the objects of a page side by side."""

import os
import time
from functools import partial

import numpy as np
import pytest
from generators import pictures, props
from linelift.core import Settings, solve_strokes
from linelift.core.following import solve_with_helpers
from linelift.core.model import Linework
from linelift.core.workers import Crew, Worker, report_progress

VIEW = pictures.view(pictures.VIEWS[0], 1)
NAMES = ("factory", "portal", "anvil", "house with a chimney")
STROKES = [
    line * (1 - place / 10) + (3 * place, 0)
    for place, name in enumerate(NAMES)
    for line in pictures.ruled(props.PROPS[name](), *VIEW)
]
PAGE = Linework(STROKES, [False] * len(STROKES), [1.0] * len(STROKES))


@pytest.fixture
def worker():
    worker = Worker(helpers=1)
    yield worker
    worker.stop()


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def test_helpers_change_nothing_in_the_result(worker):
    worker.start(partial(solve_with_helpers, PAGE, Settings(), report_progress))
    alone = solve_strokes(STROKES)
    wait_until(worker.finished)
    helped = worker.outcome()
    assert list(worker.folder.glob("*/begun"))
    assert helped.status == alone.status and helped.readings[0].vertex_objects.max() == len(NAMES) - 1
    assert np.allclose(helped.readings[0].vertices, alone.readings[0].vertices)


def test_a_stopped_worker_leaves_nothing_of_its_helpers(worker):
    worker.start(partial(solve_with_helpers, PAGE, Settings(), report_progress))
    wait_until(lambda: list(worker.folder.glob("*/begun")))
    worker.stop()
    assert not worker.folder.exists()


def test_helpers_work_from_the_end_and_leave_what_they_fail_at(worker):
    crew = Crew([worker], [os.getpid, os.getpid, partial(int, "no number")])
    assert crew.take(0, lambda: None) is None
    wait_until(lambda: crew.tend() or 1 in crew.done)
    assert crew.take(1, lambda: None) == worker.process.pid
    assert crew.take(2, lambda: None) is None
