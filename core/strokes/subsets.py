"""Parts of a drawing."""

from dataclasses import replace

import numpy as np

from ..model import Drawing, Flags, Ints


def subset(drawing: Drawing, rows: Flags | Ints) -> Drawing:
    """The chosen edges, with only their own junctions, which keep their order."""
    kept = np.arange(len(drawing.edges))[rows]
    used, edges = np.unique(drawing.edges[kept], return_inverse=True)
    renamed = np.full(len(drawing.edges), -1)
    renamed[kept] = np.arange(len(kept))
    marks = np.column_stack([renamed[drawing.marks[:, 0].astype(int)], drawing.marks[:, 1:]])
    return replace(
        drawing,
        points=drawing.points[used],
        edges=edges.reshape(-1, 2),
        sources=drawing.sources[used],
        marks=marks[marks[:, 0] >= 0],
    )
