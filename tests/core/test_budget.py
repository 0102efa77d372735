"""A whole solve has one budget, and can be stopped within its long stages."""

import checks
import numpy as np
import pytest
from generators import shapes
from linelift.core import Cancelled, Settings, effort, solve_strokes, solve_wireframe
from linelift.core.api import solve_linework
from linelift.core.model import Linework
from linelift.core.sketch.job import Solver

BOX = shapes.box().seen_from()
LINES = BOX.points[BOX.edges, :2]


def boxes(sizes):
    return [line * size + (20 * place, 0) for place, size in enumerate(sizes) for line in LINES]


def solved(strokes, solver):
    return solve_linework(Linework(strokes, [False] * len(strokes), [1.0] * len(strokes)), solver=solver)


def strokes_in_space(count):
    """Wobbly arcs from corner to corner of a grid."""
    random, along = np.random.default_rng(0), np.linspace(0, 1, 9)[1:-1, None]
    points, edges = list(np.indices((3, 3, 3)).reshape(3, -1).T * 1.0), []
    for a, b in (random.choice(27, 2, replace=False) for _ in range(count)):
        chain = [a, *range(len(points), len(points) + len(along)), b]
        points += list(points[a] + along * (points[b] - points[a]) + along * (1 - along) * random.normal(size=3))
        edges += zip(chain, chain[1:])
    return points, edges


def test_objects_share_the_budget_and_the_largest_go_first():
    class Costly(Solver):
        def solve(self, *arguments):
            result = super().solve(*arguments)
            effort.work(0.6 * effort.WHOLE_SOLVE)
            return result

    result = solved(boxes([1, 3, 1.5, 2]), Costly())
    assert result.status == "doubtful" and result.readings[0].vertex_objects.max() == 1
    assert (checks.message(result, "out-of-effort").places[:, 0] / 20).round().tolist() == [0, 2]


def test_a_search_that_never_ends_is_stopped():
    class Endless(Solver):
        def solve(self, ink, space, settings, progress, to_beat):
            for _ in range(10 * effort.WHOLE_SOLVE):
                progress(0.5, "Searching")
            raise AssertionError

    result = solved(boxes([1, 1]), Endless())
    assert result.status == "failed" and len(checks.message(result, "out-of-effort").places) == 2


def test_the_search_for_round_faces_ends_with_the_budget(monkeypatch):
    monkeypatch.setattr(effort, "WHOLE_SOLVE", 100)
    stages = []
    result = solve_wireframe(*strokes_in_space(80), progress=lambda fraction, stage: stages.append(stage))
    again = solve_wireframe(*strokes_in_space(80))
    assert "out-of-effort" in checks.codes(result) and stages.count("Finding round faces") < 8
    assert [each.polygons for each in result.readings] == [each.polygons for each in again.readings]


def cancelling(wanted):
    """At the third report of that stage, which is one from within it."""
    stages = []

    def progress(fraction, stage):
        stages.append(stage)
        if stages[-3:] == [wanted] * 3:
            raise Cancelled

    return progress


def test_the_search_for_round_faces_can_be_cancelled():
    with pytest.raises(Cancelled):
        solve_wireframe(*strokes_in_space(80), Settings(gap=0.03), progress=cancelling("Finding round faces"))


def test_reading_a_scribble_can_be_cancelled():
    scribble = np.random.default_rng(0).normal(size=(40, 30, 2)).cumsum(axis=1)
    with pytest.raises(Cancelled):
        solve_strokes(scribble, progress=cancelling("Reading strokes"))


def test_an_optimiser_of_many_quick_steps_is_not_cut_short(monkeypatch):
    monkeypatch.setattr(effort, "WHOLE_SOLVE", 5000)
    assert solve_strokes(LINES, Settings(depth="regularities", optimizer="genetic")).readings[0].closed
