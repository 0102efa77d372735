"""How unlike a flat face a loop of a drawing looks."""

import numpy as np
from scipy import sparse

from ..geometry.graphs import as_edges, neighbours
from ..geometry.segments import crossings
from ..geometry.vectors import length
from ..model import Drawing, Ints, Loop, sides

_CROSSING_COST = 3  # of a loop crossing itself, where an implausible corner costs 1


class LineGraph:
    """A drawing's graph in the forms that loop searches need. Sets of edges are bit masks."""

    def __init__(self, drawing: Drawing, classes: Ints) -> None:
        self.drawing = drawing
        self.classes: list[int] = classes.tolist()
        self.around = neighbours(drawing.edges)
        self.number: dict[tuple[int, int], int] = {}
        for number, (a, b) in enumerate(drawing.edges.tolist()):
            self.number[a, b] = self.number[b, a] = number
        self.crossed_by = [0] * len(classes)
        pairs, along = crossings(drawing.points, drawing.edges)
        # In a sketch, the borders of a face seen almost edge-on may just touch.
        overhang = (np.minimum(along, 1 - along) * length(drawing.steps)[pairs]).min(axis=1)
        for one, other in pairs[overhang > 2 * drawing.noise].tolist():
            self.crossed_by[one] |= 1 << other
            self.crossed_by[other] |= 1 << one

    def edges_of(self, loop: Loop) -> list[int]:
        return [self.number[side] for side in sides(loop)]

    def uses(self, loops: list[Loop]) -> sparse.csr_matrix:
        """(edges, loops): which loop runs along which edge."""
        entries = as_edges((edge, number) for number, loop in enumerate(loops) for edge in self.edges_of(loop))
        return sparse.csr_matrix((np.ones(len(entries)), tuple(entries.T)), (len(self.classes), len(loops)))

    def leaving_class(self, before: int, vertex: int, after: int) -> int:
        """The direction of the third edge at a corner, which cannot lie in the face; -1 where that is unknown."""
        others = self.around[vertex]
        if len(others) != 3:
            return -1
        third = sum(others) - before - after
        labels = [self.classes[self.number[vertex, other]] for other in (before, after, third)]
        return labels[2] if len(set(labels)) == 3 else -1

    def prior_cost(self, loop: Loop) -> int:
        """Self-crossings, plus corners whose third edge runs the same way as one of the loop's own."""
        edges = self.edges_of(loop)
        mask, own = sum(1 << edge for edge in edges), {self.classes[edge] for edge in edges}
        crossed = sum((self.crossed_by[edge] & mask).bit_count() for edge in edges) // 2
        corners = zip((loop[-1], *loop), loop, (*loop[1:], loop[0]))
        return _CROSSING_COST * crossed + sum(self.leaving_class(*corner) in own for corner in corners)
