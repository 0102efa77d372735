"""Take each cluster of strokes on a page for an object of its own, clean it up and solve it."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from ..cleanup.habits import clean
from ..cleanup.notes import segments_of
from ..effort import running_budget, work
from ..geometry.spaces import to_input_space
from ..geometry.vectors import UnitSpace
from ..ink.objects import stroke_clusters
from ..model import Linework, Message, Progress, Result
from ..sets.things import Thing, ink_of, space_of
from .job import PageJob, Solver
from .joining import Placed


def solve_clusters(linework: Linework, job: PageJob, *others: Placed) -> Result:
    """The result for the page, on which `others` are solved already."""
    notes, clusters = list(linework.notes), list(_clusters(replace(linework, notes=())))
    solved: dict[int, tuple[list[Thing], list[Message]]] = {}
    unsolved: dict[int, Placed] = {}
    shares = list(job.in_turn([space for _, space in clusters]))
    tasks = [partial(_solve_elsewhere, *clusters[number], share.detached()) for number, share in shares]
    for turn in job.solver.turns(tasks):
        number, share = shares[turn]
        cluster, space = clusters[number]
        if running_budget().spent:
            unsolved[number] = Placed(None, space.centre, segments_of(cluster.strokes))
        else:
            solved[number] = solve_cluster(cluster, space, share)
    in_order = [solved[number] for number in sorted(solved)]
    notes += [note for _, cleaning in in_order for note in cleaning]
    things = [each for found, _ in in_order for each in found]
    return job.joined(things, notes, [*others, *(unsolved[each] for each in sorted(unsolved))])


def solve_cluster(cluster: Linework, space: UnitSpace, job: PageJob) -> tuple[list[Thing], list[Message]]:
    """The things in a cluster of strokes, and notes on what was set aside."""
    found, cleaning = _solve_cleaned(cluster, space, job)
    # A pen's pressure may make an edge as light as a guide.
    if any(each.code == "guides" for each in cleaning) and not all(map(_is_ok, found)):
        other = _solve_cleaned(replace(cluster, weights=[1.0] * len(cluster.weights)), space, job)
        return other if all(map(_explains_all, other[0])) else (found, cleaning)
    return found, cleaning


def _solve_elsewhere(
    cluster: Linework, space: UnitSpace, job: Callable[[Solver, Progress], PageJob], solver: Solver, progress: Progress
) -> None:
    solve_cluster(cluster, space, job(solver, progress))


def _solve_cleaned(cluster: Linework, space: UnitSpace, job: PageJob) -> tuple[list[Thing], list[Message]]:
    """A cluster's things after clean-up, and notes on what was set aside. Without guides it may fall apart."""
    cleaned = clean(replace(cluster, strokes=list(map(space.enter, cluster.strokes))))
    notes = to_input_space(Result("ok", [], list(cleaned.linework.notes)), space).messages
    rest = replace(cleaned.linework, strokes=list(map(space.leave, cleaned.linework.strokes)))
    objects = []
    for own, inner in _clusters(rest) if notes else [(cluster, space)]:
        guides = [inner.enter(space.leave(each)) for each in cleaned.guides]
        ink = ink_of(own, inner, job.settings.sloppiness)
        objects.append((replace(ink, guides=guides, constructed=cleaned.constructed), inner))
    return job.things(objects), notes


def _is_ok(thing: Thing) -> bool:
    return bool(thing.outcome and thing.outcome.result.status == "ok")


def _explains_all(thing: Thing) -> bool:
    messages = thing.outcome.result.messages if thing.outcome else []
    return _is_ok(thing) and not any(each.code in ("decoration", "stray-lines") for each in messages)


def _clusters(linework: Linework) -> Iterator[tuple[Linework, UnitSpace]]:
    for members in stroke_clusters(linework.strokes) if linework.strokes else ():
        strokes, hidden, weights = linework.strokes, linework.hidden, linework.weights
        own = Linework(
            [strokes[i] for i in members], [hidden[i] for i in members], [weights[i] for i in members], linework.notes
        )
        work(0.1)
        yield own, space_of(own.strokes)
