"""Change which edges a drawing has, and keep the rest of it in step."""

from dataclasses import replace

import numpy as np

from ..geometry.graphs import distinct_edges
from ..geometry.segments import foot, point_along
from ..geometry.vectors import unit
from ..model import Drawing, Face, Flags, Ints, LineStyles, Message


def subset(drawing: Drawing, rows: Flags | Ints) -> Drawing:
    """The chosen edges, with only their own junctions, which keep their order."""
    kept = np.arange(len(drawing.edges))[rows]
    used, edges = np.unique(drawing.edges[kept], return_inverse=True)
    renamed = np.full(len(drawing.edges), -1)
    renamed[kept] = np.arange(len(kept))
    styles = replace(drawing.styles, edges=renamed[drawing.styles.edges])
    arcs = drawing.arcs[np.flatnonzero(np.isin(drawing.arcs.ends, used).all(axis=1))]
    names = {old: new for new, old in enumerate(used.tolist())}
    faces = [
        tuple(tuple(map(names.__getitem__, loop)) for loop in each.face.loops if all(map(names.__contains__, loop)))
        for each in drawing.proposals
    ]
    return replace(
        drawing,
        proposals=tuple(
            replace(each, face=Face(loops, each.face.surface)) for each, loops in zip(drawing.proposals, faces) if loops
        ),
        arcs=replace(arcs, ends=np.searchsorted(used, arcs.ends)),
        points=drawing.points[used],
        edges=edges.reshape(-1, 2),
        sources=drawing.sources[used],
        styles=styles[styles.edges >= 0],
    )


def with_edges(drawing: Drawing, edges: Ints, penalty: float = 0.0, *notes: Message) -> Drawing:
    """The drawing with other edges (m, 2), and with a penalty and notes added."""
    edges = distinct_edges(edges)
    styles = _styles_on(edges, drawing)
    return replace(
        drawing, edges=edges, styles=styles, penalty=drawing.penalty + penalty, notes=(*drawing.notes, *notes)
    )


def _styles_on(edges: Ints, drawing: Drawing) -> LineStyles:
    """Each spot goes to the new edge that runs along it, if there is one."""
    if not (len(drawing.styles) and len(edges)):
        return LineStyles()
    old = drawing.edges[drawing.styles.edges]
    along, aside = foot(point_along(drawing.points[old], drawing.styles.along)[:, None], drawing.points[edges])
    headings = [unit(np.diff(drawing.points[each], axis=1)[:, 0]) for each in (old, edges)]
    aside[(np.abs(along - 0.5) > 0.5) | (np.abs(headings[0] @ headings[1].T) < 0.95)] = np.inf
    rows = aside.argmin(axis=1)
    styles = LineStyles(rows, along[np.arange(len(rows)), rows], drawing.styles.hidden)
    return styles[aside.min(axis=1) < 3 * drawing.noise]
