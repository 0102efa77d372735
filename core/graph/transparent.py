"""From a drawing with every line to solids: faces, view, depth, the separate pieces, tidying, mesh."""

from collections.abc import Callable, Iterator
from copy import copy
from dataclasses import dataclass, replace
from functools import partial
from itertools import count, islice, tee

import numpy as np

from ..camera.directions import parallel_classes
from ..camera.estimation import guess_views
from ..camera.from_circles import round_views
from ..depth.automatic import lift_automatically
from ..depth.convex import lift_by_planes
from ..depth.hosting import Hosting
from ..depth.inflation import lift_by_regularities
from ..depth.tidying import tidy
from ..effort import Effort
from ..faces.annealing import anneal
from ..faces.drawing_faces import find_drawing_faces
from ..faces.genetic import evolve
from ..faces.plausibility import LineGraph
from ..faces.potential_faces import searched_faces
from ..faces.proposed import proposed_faces
from ..geometry.graphs import components, groups
from ..geometry.loops import Loops
from ..geometry.vectors import UnitSpace
from ..ink.editing import subset
from ..meshing.assemble import assemble
from ..meshing.shells import find_shells
from ..model import Drawing, Face, Figure, Flags, Floats, Ints, Loop, Message, Progress, View, Wireframe
from ..settings import Settings
from ..tolerances import BOX_SUPPORT
from .lifts import Lift, lift_of
from .predictions import with_proposals

_FACE_FINDERS: dict[str, Callable[[LineGraph, Settings, bool, Progress], Iterator[list[Loop]]]] = {
    "auto": find_drawing_faces,
    "genetic": partial(searched_faces, evolve),
    "annealing": partial(searched_faces, anneal),
    "neural": proposed_faces,
}
_EVALUATIONS_PER_REPORT = 25  # of an optimiser's cost, between reports of progress
_FACE_SETS = 3  # alternative sets of faces that are tried for a piece
_ARRANGEMENTS = 4  # ways to place the separate pieces that are finished
_PLAIN_PIECES_PENALTY = 0.4  # the most that the best arrangement costs, if no piece was guessed
_SKELETON_VIEWS = 3  # views that are tried for lines without faces
_MOSTLY_AXIAL = 0.85  # share of the lines that follow an axis in a plain view
_SEARCH_EFFORT = 8  # a search without axes, against one finished solid


def _by_regularities(figure: Figure, view: View, settings: Settings, progress: Progress) -> Iterator[Floats]:
    """Reliefs by `lift_by_regularities`, with few of its reports passed on, as the budget is charged for each."""
    evaluations = count()

    def thinned(fraction: float, stage: str) -> None:
        if next(evaluations) % _EVALUATIONS_PER_REPORT == 0:
            progress(fraction, stage)

    return lift_by_regularities(figure, view, settings, thinned)


DEPTH_SOLVERS = {"auto": lift_automatically, "regularities": _by_regularities, "convex": lift_by_planes}


@dataclass(frozen=True, eq=False)
class _Body:
    """A solution for the main piece alone."""

    loops: list[Loop]
    view: View
    relief: Floats
    lift: Lift


def propose_solids(
    drawing: Drawing, settings: Settings, progress: Progress, effort: Effort, allow_open: bool
) -> list[Lift]:
    """The main piece is solved first; then the others are placed on its best solution."""
    drawing = with_proposals(drawing, settings, progress) if settings.faces == "neural" else drawing
    return _Proposer(drawing, settings, progress, effort, allow_open).lifts()


def propose_skeletons(drawing: Drawing, settings: Settings, progress: Progress) -> Iterator[Lift]:
    """The lines bodies_in_view into space, with no faces."""
    figure = Figure(drawing, parallel_classes(drawing), [])
    for view in islice(guess_views(drawing, figure.classes, settings.projection), _SKELETON_VIEWS):
        for relief in DEPTH_SOLVERS[settings.depth](figure, view, settings, progress):
            points = tidy(figure, [], view, view.camera.lift(drawing.points, relief), settings.tidy)
            reading = assemble(Wireframe(points, drawing.edges, np.arange(len(points))), [])
            yield (lift := lift_of(reading, drawing, view, 0.0, settings))
            if lift.clear:
                return


def _closes(drawing: Drawing, loops: list[Loop]) -> bool:
    """True if the loops use each line twice, and make closed shells."""
    flat = Loops(loops)
    paper = np.pad(drawing.points, ((0, 0), (0, 1)))
    return len(flat.vertices) == 2 * len(drawing.edges) and bool(find_shells(paper, flat).closed.all())


def _is_plain(view: View) -> bool:
    return bool((view.edge_axes >= 0).mean() > _MOSTLY_AXIAL) and not view.end_on


class _Proposer:
    def __init__(
        self, drawing: Drawing, settings: Settings, progress: Progress, effort: Effort, allow_open: bool
    ) -> None:
        self.drawing, self.settings, self.progress = drawing, settings, progress
        self.effort, self.allow_open = effort, allow_open
        self.classes = parallel_classes(drawing)
        self.pieces = components(len(drawing.points), drawing.edges)
        self.main = int(np.argmax([UnitSpace.around(drawing.points[each]).size for each in groups(self.pieces)]))

    def lifts(self) -> list[Lift]:
        bodies = []
        for body in self.bodies():
            bodies.append(body)
            if body.lift.clear or self.effort.spent:
                break
        self.effort.spend(0 if bodies else 2 * len(self.drawing.edges))
        if not self.pieces.any() or not bodies:
            return [body.lift for body in bodies]
        best = min(bodies, key=lambda body: round(body.lift.estimate, 6))
        found: list[Lift] = []
        for loops in islice(self.loops_of_other_pieces(), _FACE_SETS):
            found += self.assemblies(best, loops)
            if any(each.sound for each in found) or not best.lift.sound:
                break
        return found

    def rows_of(self, piece: int) -> Flags:
        return self.pieces[self.drawing.edges[:, 0]] == piece

    def face_sets(self, piece: int) -> Iterator[list[Loop]]:
        """Distinct sets of loops for a piece, in the piece's own vertex numbers."""
        self.progress(0.1, "Finding faces")
        graph, seen = LineGraph(subset(self.drawing, self.rows_of(piece)), self.classes[self.rows_of(piece)]), set()
        for loops in _FACE_FINDERS[self.settings.faces](graph, self.settings, self.allow_open, self.progress):
            if loops and (key := frozenset(map(frozenset, loops))) not in seen:
                seen.add(key)
                yield loops

    def renumber(self, piece: int, loops: list[Loop]) -> list[Loop]:
        """A piece's loops in the whole drawing's vertex numbers."""
        names: Ints = np.flatnonzero(self.pieces == piece)
        return [tuple(names[list(loop)].tolist()) for loop in loops]

    def bodies(self) -> Iterator[_Body]:
        """Solutions for the main piece, first in views with plain axes. Other views cost more, and seldom help."""
        rows = self.rows_of(self.main)
        drawing = subset(self.drawing, rows)
        face_sets = (loops for loops in self.face_sets(self.main) if self.allow_open or _closes(drawing, loops))
        (figures,) = tee((Figure(drawing, self.classes[rows], loops) for loops in islice(face_sets, _FACE_SETS)), 1)
        from_circles = list(round_views(self.drawing, self.classes)) if len(self.drawing.arcs) else []
        # Each copy of a tee starts from the beginning, and nothing is computed twice.
        (views,) = tee(from_circles or guess_views(self.drawing, self.classes, self.settings.projection), 1)

        def bodies_in_view(figure: Figure, view: View) -> Iterator[_Body]:
            self.progress(0.4, "Finding depth")
            self.effort.spend(len(drawing.points) * (0 if len(view.axes) else _SEARCH_EFFORT))
            own_view = view.of_edges(rows)
            hosting = Hosting(figure, np.zeros(len(drawing.points), int))
            for relief in DEPTH_SOLVERS[self.settings.depth](figure, own_view, self.settings, self.progress):
                faces = hosting.faces(hosting.arrangements(own_view, 0, relief)[0])
                yield _Body(figure.loops, view, relief, self.finish(figure, faces, own_view, relief, 0.0))

        plain = False
        for figure in copy(figures):
            for view in (view for view in copy(views) if view.support >= BOX_SUPPORT):
                plain |= _is_plain(view)
                yield from bodies_in_view(figure, view)
        for figure in () if plain else copy(figures):
            sound = square = False
            for view in (view for view in copy(views) if view.support < BOX_SUPPORT):
                # Plates are rectangles at any angle of their folds, so only the axes say that those are square too.
                if square and not len(view.axes):
                    continue
                for body in bodies_in_view(figure, view):
                    sound |= body.lift.sound
                    square |= self.allow_open and body.lift.sound and view.support > 0 and _is_plain(view)
                    yield body
            if sound:
                return

    def loops_of_other_pieces(self) -> Iterator[list[Loop]]:
        """The likeliest loops of all pieces but the main one; then others for one piece at a time, largest first."""
        others = [piece for piece in np.argsort(-np.bincount(self.pieces), kind="stable") if piece != self.main]
        finders = {piece: self.face_sets(piece) for piece in others}
        best = {piece: next(finder, []) for piece, finder in finders.items()}
        yield [loop for piece, loops in best.items() for loop in self.renumber(piece, loops)]
        for changed, finder in finders.items():
            for other in islice(finder, _FACE_SETS):
                yield [
                    loop for piece, loops in (best | {changed: other}).items() for loop in self.renumber(piece, loops)
                ]

    def assemblies(self, body: _Body, other_loops: list[Loop]) -> Iterator[Lift]:
        self.progress(0.8, "Placing holes and bosses")
        figure = Figure(self.drawing, self.classes, self.renumber(self.main, body.loops) + other_loops)
        hosting, relief = Hosting(figure, self.pieces), np.zeros(len(self.pieces))
        relief[self.pieces == self.main] = body.relief
        arrangements = hosting.arrangements(body.view, self.main, relief)[:_ARRANGEMENTS]
        # Penalties add up over the pieces, yet ten plain pockets are no worse a reading than three.
        least = arrangements[0].penalty
        excess = 0 if arrangements[0].guessed else least - np.clip(least, 0, _PLAIN_PIECES_PENALTY)
        for arrangement in arrangements:
            penalty = arrangement.penalty - excess
            found = self.finish(figure, hosting.faces(arrangement), body.view, arrangement.relief, penalty)
            if arrangement.guessed:
                places = np.array(
                    [self.drawing.points[self.pieces == each].mean(axis=0) for each in arrangement.guessed]
                )
                note = Message("warning", "piece-guessed", "No face plainly holds this separate piece", places)
                found = replace(found, candidate=found.candidate.amended(notes=(*found.candidate.notes, note)))
            yield found

    def finish(self, figure: Figure, faces: list[Face], view: View, relief: Floats, penalty: float) -> Lift:
        drawing = figure.drawing
        self.effort.spend(len(drawing.points))
        points = tidy(figure, faces, view, view.camera.lift(drawing.points, relief), self.settings.tidy)
        reading = assemble(Wireframe(points, drawing.edges, np.arange(len(points))), faces)
        return lift_of(reading, drawing, view, penalty, self.settings)
