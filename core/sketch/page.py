"""Sketch to Solid: find the objects on the page, and solve each."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import compress
from typing import TypeAlias

import numpy as np

from ..cleanup.frames import frame_lines
from ..cleanup.habits import clean
from ..cleanup.notes import segments_of, set_aside
from ..effort import running_budget, work
from ..findings import nothing_drawn
from ..geometry.graphs import degrees, runs
from ..geometry.polylines import divided
from ..geometry.spaces import in_3d, message_moved, to_input_space
from ..geometry.vectors import UnitSpace
from ..ink.editing import subset
from ..ink.ink import Edges, Ink, Strokes
from ..ink.objects import edge_clusters, in_fixed_order, stroke_clusters
from ..model import Drawing, Floats, Ints, Linework, Message, Progress, Result, Wireframe
from ..pictures.outlines import outlined_strokes
from ..settings import Settings
from ..tolerances import EXACT_NOISE
from ..wires.repair import repair
from ..wording import counted
from .joining import Placed, join_results
from .search import conclude, search_object

_EXACT_GAP = 1e-5
# An object is charged for its size too, since a larger search does more between its reports.
_PER_PAIR = 0.5  # steps, for each pair of its lines
_MOST_PER_OBJECT = 2500  # steps


# For one object, whose ink has entered that unit space. The result stays in it.
Solver: TypeAlias = Callable[[Ink, UnitSpace, Settings, Progress], Result]


class _OverdrawnError(Exception):
    """Ends the search for one object."""


def solve_afresh(ink: Ink, space: UnitSpace, settings: Settings, progress: Progress) -> Result:
    return conclude(search_object(ink, settings, progress), ink, settings)


def run_strokes(linework: Linework, settings: Settings, progress: Progress, solve: Solver = solve_afresh) -> Result:
    linework = linework.only(np.array([len(each) > 0 for each in linework.strokes]))
    if not linework.strokes:
        return _joined([], linework.notes, progress)
    progress(0.0, "Reading strokes")
    linework = _as_pen_lines(linework) or linework
    frame = frame_lines(linework.strokes)
    notes = [*linework.notes, *set_aside("frame", "line of the frame", list(compress(linework.strokes, frame)))]
    clusters = list(_clusters(replace(linework.only(~frame), notes=())))
    solved: dict[int, tuple[list[Placed], list[Message]]] = {}
    for number, share in _in_turn([space for _, space in clusters], progress):
        solved[number] = _solve_cluster(*clusters[number], solve, settings, share)
    in_order = [solved[number] for number in sorted(solved)]
    notes += [note for _, cleaning in in_order for note in cleaning]
    return _joined([each for found, _ in in_order for each in found], notes, progress)


def _solve_cluster(
    cluster: Linework, space: UnitSpace, solve: Solver, settings: Settings, progress: Progress
) -> tuple[list[Placed], list[Message]]:
    if running_budget().spent:
        return [Placed(None, space.centre, segments_of(cluster.strokes))], []
    found, cleaning = _solve_cleaned(cluster, space, solve, settings, progress)
    # A pen's pressure may make an edge as light as a guide.
    if any(each.code == "guides" for each in cleaning) and not all(
        each.result and each.result.status == "ok" for each in found
    ):
        evenly = replace(cluster, weights=[1.0] * len(cluster.weights))
        other = _solve_cleaned(evenly, space, solve, settings, progress)
        return other if all(_explains_all(each.result) for each in other[0]) else (found, cleaning)
    return found, cleaning


def _solve_cleaned(
    cluster: Linework, space: UnitSpace, solve: Solver, settings: Settings, progress: Progress
) -> tuple[list[Placed], list[Message]]:
    """Without their guides, strokes may fall into several objects. The messages say what was set aside."""
    cleaned = clean(_entered(cluster, space))
    notes = to_input_space(Result("ok", [], list(cleaned.linework.notes)), space).messages
    rest = replace(cleaned.linework, strokes=list(map(space.leave, cleaned.linework.strokes)))
    objects = []
    for own, inner in _clusters(rest) if notes else [(cluster, space)]:
        strokes, order = in_fixed_order(_entered(own, inner).strokes)
        hidden = [own.hidden[number] for number in order]
        guides = [inner.enter(space.leave(each)) for each in cleaned.guides]
        objects.append((Strokes(strokes, hidden, settings.sloppiness, guides, cleaned.constructed), inner))
    return _solve_each(objects, solve, settings, progress), notes


def _explains_all(result: Result | None) -> bool:
    if result is None or result.status != "ok":
        return False
    return not any(each.code in ("decoration", "stray-lines") for each in result.messages)


def run_drawing(points: Floats, edges: Ints, settings: Settings, progress: Progress) -> Result:
    """For points (n, 2) in the input's units, and edges (m, 2)."""
    if not len(edges):
        return nothing_drawn()
    progress(0.0, "Reading lines")
    chains = [points[list(each)] for each in runs(edges)]
    if traced := _as_pen_lines(Linework(chains, [False] * len(chains), [1.0] * len(chains))):
        return run_strokes(traced, settings, progress)
    frame = frame_lines(list(points[edges]))
    framed, edges = set_aside("frame", "line of the frame", list(points[edges[frame]])), edges[~frame]
    space = UnitSpace.around(points[np.unique(edges)])
    flat = Wireframe(np.pad(space.enter(points), ((0, 0), (0, 1))), edges, np.arange(len(points)))
    # Corners of a drawing may coincide, and lines run through them, so only ends that are open get joined.
    flat, notes = (
        repair(flat, _EXACT_GAP, False, edges[:0])
        if (degrees(len(points), edges) == 1).any()
        else repair(flat, 0, False, edges)
    )
    if not len(flat.edges):
        return nothing_drawn()
    page = subset(Drawing(points, flat.edges, flat.sources, EXACT_NOISE), np.arange(len(flat.edges)))
    drawings = [subset(page, rows) for rows in edge_clusters(page)]
    spaces = [UnitSpace.around(each.points) for each in drawings]
    objects = [(Edges(replace(each, points=own.enter(each.points))), own) for each, own in zip(drawings, spaces)]
    notes = to_input_space(Result("ok", [], notes), space).messages
    return _joined(_solve_each(objects, solve_afresh, settings, progress), [*framed, *notes], progress)


def _solve_each(
    objects: Sequence[tuple[Ink, UnitSpace]], solve: Solver, settings: Settings, progress: Progress
) -> list[Placed]:
    found = {}
    for number, share in _in_turn([space for _, space in objects], progress):
        (ink, space), result = objects[number], None
        if not running_budget().spent:
            work(min(_PER_PAIR * len(ink.segments) ** 2, _MOST_PER_OBJECT))
            with suppress(_OverdrawnError):
                result = to_input_space(solve(ink, space, settings, partial(_unless_overdrawn, share)), space)
        found[number] = Placed(result, space.centre, space.leave(ink.segments))
    return [found[number] for number in sorted(found)]


def _unless_overdrawn(progress: Progress, fraction: float, stage: str) -> None:
    progress(fraction, stage)
    if running_budget().overdrawn:
        raise _OverdrawnError


def _joined(results: list[Placed], notes: Sequence[Message], progress: Progress) -> Result:
    progress(1.0, "Done")
    result = join_results(results) if results else nothing_drawn()
    return replace(result, messages=[*result.messages, *(message_moved(each, in_3d) for each in notes)])


def _as_pen_lines(outlines: Linework) -> Linework | None:
    if not (strokes := outlined_strokes(outlines.strokes)):
        return None
    note = Message("info", "pen-outlines", f"Read {counted(len(outlines.strokes), 'outline')} as the lines within")
    return Linework(strokes, [False] * len(strokes), [1.0] * len(strokes), (*outlines.notes, note))


def _clusters(linework: Linework) -> Iterator[tuple[Linework, UnitSpace]]:
    for members in stroke_clusters(linework.strokes) if linework.strokes else ():
        strokes, hidden, weights = linework.strokes, linework.hidden, linework.weights
        own = Linework(
            [strokes[i] for i in members], [hidden[i] for i in members], [weights[i] for i in members], linework.notes
        )
        work(0.1)
        yield own, UnitSpace.around(np.vstack(list(map(_outline, own.strokes))))


def _entered(linework: Linework, space: UnitSpace) -> Linework:
    return replace(linework, strokes=list(map(space.enter, linework.strokes)))


def _outline(stroke: Floats) -> Floats:
    """A few evenly spaced points of a stroke, so that a densely sampled one does not pull the centre."""
    return divided(stroke, 11)


def _in_turn(spaces: list[UnitSpace], progress: Progress) -> Iterator[tuple[int, Progress]]:
    """Each object's number and its share of the bar. The largest go first, in case the budget runs out."""

    def share(turn: int, fraction: float, stage: str) -> None:
        progress((turn + fraction) / len(spaces), stage)

    for turn, number in enumerate(sorted(range(len(spaces)), key=lambda number: -spaces[number].size)):
        yield number, partial(share, turn)
