"""From one drawing to judged solids: faces, view, depth, the separate pieces, tidying, mesh."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from ..depth.automatic import lift_automatically
from ..depth.hosting import Hosting
from ..depth.tidying import tidy
from ..faces.drawing_faces import find_drawing_faces
from ..faces.plausibility import LineGraph
from ..geometry.graphs import components, groups
from ..geometry.vectors import UnitSpace
from ..judge import Candidate, appraise
from ..meshing.assemble import assemble
from ..model import Drawing, Face, Figure, Flags, Floats, Ints, Loop, Progress, View, Wireframe
from ..settings import Settings
from ..strokes.subsets import subset
from ..view.cameras import guess_views
from ..view.directions import parallel_classes
from .replay import Replay

_FACE_FINDERS = {"auto": find_drawing_faces}
_DEPTH_SOLVERS = {"auto": lift_automatically}
_FACE_SETS = 3
_ARRANGEMENTS = 4


@dataclass(frozen=True, eq=False)
class _Body:
    """A solution for the main piece alone."""

    loops: list[Loop]
    view: View
    relief: Floats
    candidate: Candidate


def propose_solids(drawing: Drawing, settings: Settings, progress: Progress) -> list[Candidate]:
    """The main piece is solved first; then the others are placed on its best solution."""
    return _Proposer(drawing, settings, progress).candidates()


class _Proposer:
    def __init__(self, drawing: Drawing, settings: Settings, progress: Progress) -> None:
        self.drawing, self.settings, self.progress = drawing, settings, progress
        self.classes = parallel_classes(drawing)
        self.pieces = components(len(drawing.points), drawing.edges)
        self.main = int(np.argmax([UnitSpace.around(drawing.points[each]).size for each in groups(self.pieces)]))

    def candidates(self) -> list[Candidate]:
        bodies = []
        for body in self.bodies():
            bodies.append(body)
            if body.candidate.clear:
                break
        if not self.pieces.any() or not bodies:
            return [body.candidate for body in bodies]
        best = min(bodies, key=lambda body: round(body.candidate.score, 6))
        found: list[Candidate] = []
        for loops in islice(self.loops_of_other_pieces(), _FACE_SETS):
            found += self.assemblies(best, loops)
            if any(each.sound for each in found) or not best.candidate.sound:
                break
        return found

    def rows_of(self, piece: int) -> Flags:
        return self.pieces[self.drawing.edges[:, 0]] == piece

    def face_sets(self, piece: int) -> Iterator[list[Loop]]:
        """In the piece's own vertex numbers."""
        self.progress(0.1, "Finding faces")
        graph, seen = LineGraph(subset(self.drawing, self.rows_of(piece)), self.classes[self.rows_of(piece)]), set()
        for loops in _FACE_FINDERS[self.settings.faces](graph, self.settings):
            if loops and (key := frozenset(map(frozenset, loops))) not in seen:
                seen.add(key)
                yield loops

    def renamed(self, piece: int, loops: list[Loop]) -> list[Loop]:
        names: Ints = np.flatnonzero(self.pieces == piece)
        return [tuple(names[list(loop)].tolist()) for loop in loops]

    def bodies(self) -> Iterator[_Body]:
        rows = self.rows_of(self.main)
        drawing = subset(self.drawing, rows)
        views = Replay(guess_views(self.drawing, self.classes, self.settings.projection))
        for loops in islice(self.face_sets(self.main), _FACE_SETS):
            figure, sound = Figure(drawing, self.classes[rows], loops), False
            for view in views:
                self.progress(0.4, "Finding depth")
                own_view = replace(view, edge_axes=view.edge_axes[rows])
                for relief in _DEPTH_SOLVERS["auto"](figure, own_view, self.settings, self.progress):
                    candidate = self.finish(figure, [Face((loop,)) for loop in loops], own_view, relief, 0.0)
                    sound |= candidate.sound
                    yield _Body(loops, view, relief, candidate)
            if sound:
                return

    def loops_of_other_pieces(self) -> Iterator[list[Loop]]:
        """The likeliest for every piece; then other loops for one piece at a time, the largest first."""
        others = [piece for piece in np.argsort(-np.bincount(self.pieces), kind="stable") if piece != self.main]
        finders = {piece: self.face_sets(piece) for piece in others}
        best = {piece: next(finder, []) for piece, finder in finders.items()}
        yield [loop for piece, loops in best.items() for loop in self.renamed(piece, loops)]
        for changed, finder in finders.items():
            for other in islice(finder, _FACE_SETS):
                yield [loop for piece, loops in (best | {changed: other}).items() for loop in self.renamed(piece, loops)]

    def assemblies(self, body: _Body, other_loops: list[Loop]) -> Iterator[Candidate]:
        self.progress(0.8, "Placing holes and bosses")
        figure = Figure(self.drawing, self.classes, self.renamed(self.main, body.loops) + other_loops)
        hosting, relief = Hosting(figure, self.pieces), np.zeros(len(self.pieces))
        relief[self.pieces == self.main] = body.relief
        for arrangement in hosting.arrangements(body.view, self.main, relief)[:_ARRANGEMENTS]:
            yield self.finish(figure, hosting.faces(arrangement), body.view, arrangement.relief, arrangement.doubt)

    def finish(self, figure: Figure, faces: list[Face], view: View, relief: Floats, doubt: float) -> Candidate:
        drawing = figure.drawing
        points = tidy(figure, faces, view, view.camera.lift(drawing.points, relief), self.settings.tidy)
        reading = assemble(Wireframe(points, drawing.edges, np.arange(len(points))), faces)
        return appraise(reading, drawing, view, doubt, self.settings)
