"""Sketch to Solid: find the objects on the page, and solve each."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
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
from ..geometry.spaces import in_3d, message_moved, to_input_space
from ..geometry.vectors import UnitSpace
from ..ink.editing import subset
from ..ink.ink import Edges, Ink, Strokes
from ..ink.objects import edge_clusters, in_fixed_order, stroke_clusters
from ..model import Drawing, Floats, Ints, Linework, Message, Progress, Result, Wireframe
from ..pictures.outlines import outlined_strokes
from ..score.ranking import Outcome
from ..sets.arranging import as_a_set, on_the_stage
from ..sets.peeling import Reader
from ..sets.stage import Stage
from ..sets.things import Thing, informed, space_of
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


# For one object, whose ink has entered that unit space. The result stays in it. Last is the cost to beat.
Solver: TypeAlias = Callable[[Ink, UnitSpace, Settings, Progress, float], Outcome]


class _OverdrawnError(Exception):
    """Ends the search for one object."""


def solve_afresh(ink: Ink, space: UnitSpace, settings: Settings, progress: Progress, to_beat: float) -> Outcome:
    return conclude(search_object(ink, settings, progress, to_beat), ink, settings)


@dataclass(frozen=True, eq=False)
class _Job:
    """What the objects of one page are solved with."""

    solver: Solver
    settings: Settings
    progress: Progress
    stage: Stage | None
    solved: dict[bytes, Outcome | None] = field(default_factory=dict)  # two splits may leave the same piece

    def solve(self, ink: Ink, space: UnitSpace, to_beat: float = np.inf) -> Thing:
        key = ink.digest + repr(to_beat).encode()
        if key not in self.solved and not running_budget().spent:
            work(min(_PER_PAIR * len(ink.segments) ** 2, _MOST_PER_OBJECT))
            with suppress(_OverdrawnError):
                self.solved[key] = self.solver(
                    ink, space, self.settings, partial(_unless_overdrawn, self.progress), to_beat
                )
        outcome = self.solved.get(key)
        if isinstance(ink, Strokes) and outcome and outcome.cover is not None and len(outcome.cover) > len(ink.cover):
            ink = replace(ink, cover=outcome.cover)
        return Thing(ink, space, outcome)

    def things(self, objects: Sequence[tuple[Ink, UnitSpace]]) -> list[Thing]:
        found, stage = {}, self.stage
        for number, job in self.in_turn([space for _, space in objects]):
            reader = Reader(job.solve, stage.outlook, stage.bodies, unstacks=True) if stage else Reader(job.solve)
            solids = self.settings.kind in ("auto", "solid") and self.settings.hidden != "drawn"
            ink, space = objects[number]
            ink = informed(ink, space, reader.outlook, reader.bodies)
            found[number] = reader.things(ink, space) if solids else [job.solve(ink, space)]
        return [each for number in sorted(found) for each in found[number]]

    def in_turn(self, spaces: list[UnitSpace]) -> Iterator[tuple[int, "_Job"]]:
        """Each object's number, with its share of the bar. The largest go first, in case the budget runs out."""

        def share(turn: int, fraction: float, stage: str) -> None:
            self.progress((turn + fraction) / len(spaces), stage)

        for turn, number in enumerate(sorted(range(len(spaces)), key=lambda number: -spaces[number].size)):
            yield number, replace(self, progress=partial(share, turn))

    def joined(self, things: list[Thing], notes: Sequence[Message], unsolved: Sequence[Placed] = ()) -> Result:
        if self.stage:
            results = on_the_stage(things, self.stage, self.solve)
        else:
            apart = [to_input_space(each.outcome.result, each.space) if each.outcome else None for each in things]
            results = as_a_set(things, self.settings, self.solve) or apart
        self.progress(1.0, "Done")
        placed = [
            Placed(own, each.space.centre, each.space.leave(each.ink.segments)) for each, own in zip(things, results)
        ]
        result = join_results([*placed, *unsolved]) if placed or unsolved else nothing_drawn()
        return replace(result, messages=[*result.messages, *(message_moved(each, in_3d) for each in notes)])


def run_strokes(
    linework: Linework, settings: Settings, progress: Progress, solve: Solver = solve_afresh, stage: Stage | None = None
) -> Result:
    """With a `stage`, the camera and the floor are known."""
    job = _Job(solve, replace(settings, flip_depth=False) if stage else settings, progress, stage)
    linework = linework.only(np.array([len(each) > 0 for each in linework.strokes]))
    if not linework.strokes:
        return job.joined([], linework.notes)
    progress(0.0, "Reading strokes")
    linework = _as_pen_lines(linework) or linework
    frame = frame_lines(linework.strokes)
    notes = [*linework.notes, *set_aside("frame", "line of the frame", list(compress(linework.strokes, frame)))]
    clusters = list(_clusters(replace(linework.only(~frame), notes=())))
    solved: dict[int, tuple[list[Thing], list[Message]]] = {}
    unsolved: dict[int, Placed] = {}
    for number, share in job.in_turn([space for _, space in clusters]):
        cluster, space = clusters[number]
        if running_budget().spent:
            unsolved[number] = Placed(None, space.centre, segments_of(cluster.strokes))
        else:
            solved[number] = _solve_cluster(cluster, space, share)
    in_order = [solved[number] for number in sorted(solved)]
    notes += [note for _, cleaning in in_order for note in cleaning]
    return job.joined(
        [each for found, _ in in_order for each in found], notes, [unsolved[each] for each in sorted(unsolved)]
    )


def _solve_cluster(cluster: Linework, space: UnitSpace, job: _Job) -> tuple[list[Thing], list[Message]]:
    found, cleaning = _solve_cleaned(cluster, space, job)
    # A pen's pressure may make an edge as light as a guide.
    if any(each.code == "guides" for each in cleaning) and not all(map(_is_ok, found)):
        other = _solve_cleaned(replace(cluster, weights=[1.0] * len(cluster.weights)), space, job)
        return other if all(map(_explains_all, other[0])) else (found, cleaning)
    return found, cleaning


def _solve_cleaned(cluster: Linework, space: UnitSpace, job: _Job) -> tuple[list[Thing], list[Message]]:
    """Without their guides, strokes may fall into several objects. The messages say what was set aside."""
    cleaned = clean(_entered(cluster, space))
    notes = to_input_space(Result("ok", [], list(cleaned.linework.notes)), space).messages
    rest = replace(cleaned.linework, strokes=list(map(space.leave, cleaned.linework.strokes)))
    objects = []
    for own, inner in _clusters(rest) if notes else [(cluster, space)]:
        strokes, order = in_fixed_order(_entered(own, inner).strokes)
        hidden = [own.hidden[number] for number in order]
        guides = [inner.enter(space.leave(each)) for each in cleaned.guides]
        objects.append((Strokes(strokes, hidden, job.settings.sloppiness, guides, cleaned.constructed), inner))
    return job.things(objects), notes


def _is_ok(thing: Thing) -> bool:
    return bool(thing.outcome and thing.outcome.result.status == "ok")


def _explains_all(thing: Thing) -> bool:
    messages = thing.outcome.result.messages if thing.outcome else []
    return _is_ok(thing) and not any(each.code in ("decoration", "stray-lines") for each in messages)


def run_drawing(
    points: Floats, edges: Ints, settings: Settings, progress: Progress, stage: Stage | None = None
) -> Result:
    """For points (n, 2) in the input's units, and edges (m, 2)."""
    if not len(edges):
        return nothing_drawn()
    progress(0.0, "Reading lines")
    chains = [points[list(each)] for each in runs(edges)]
    if traced := _as_pen_lines(Linework(chains, [False] * len(chains), [1.0] * len(chains))):
        return run_strokes(traced, settings, progress, stage=stage)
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
    job = _Job(solve_afresh, settings, progress, stage)
    return job.joined(job.things(objects), [*framed, *notes])


def _unless_overdrawn(progress: Progress, fraction: float, stage: str) -> None:
    progress(fraction, stage)
    if running_budget().overdrawn:
        raise _OverdrawnError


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
        yield own, space_of(own.strokes)


def _entered(linework: Linework, space: UnitSpace) -> Linework:
    return replace(linework, strokes=list(map(space.enter, linework.strokes)))
