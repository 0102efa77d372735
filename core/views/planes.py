"""Tell the few planes that strokes in space were drawn on."""

import numpy as np

from ..geometry.vectors import UnitSpace, fit_plane
from ..model import Flags, Floats, Ints

_MOST_PLANES = 3  # one for each view
_TRIED = 40  # strokes, round which a plane is looked for
_NEIGHBOURS = (1, 2, 4)  # how many strokes in a row are taken to span one
_ON_PLANE = 2e-3  # of the size of all the strokes, within which a stroke lies in a plane
_NARROWEST = 0.01  # of the size of all the strokes: those that lie nearer to one line span no plane


def planes_of(strokes: list[Floats]) -> Ints | None:
    """(n,): the plane of each stroke (k, 3), numbered from 0. None unless two or three planes hold them all.

    A stroke that lies in two planes goes with the nearest in the order of drawing that lies in one.
    """
    space = UnitSpace.around(np.vstack(strokes))
    strokes = list(map(space.enter, strokes))
    points, starts = np.vstack(strokes), np.cumsum([0, *map(len, strokes[:-1])])
    left, planes = np.ones(len(strokes), bool), list[Flags]()
    while left.any() and len(planes) < _MOST_PLANES:
        rows, best = np.flatnonzero(left), np.zeros(len(strokes), bool)
        for first in np.unique(np.linspace(0, len(rows) - 1, _TRIED).astype(int)):
            for count in _NEIGHBOURS:
                own = np.vstack([strokes[row] for row in rows[first : first + count]])
                if len(own) < 3 or _width(own) < _NARROWEST:
                    continue
                centre, normal = fit_plane(own)[:2]
                held = np.maximum.reduceat(np.abs((points - centre) @ normal), starts) < _ON_PLANE
                best = held if (held & left).sum() > (best & left).sum() else best
        planes.append(best)
        left = left & ~best
    holding = np.array(planes)
    sure = np.flatnonzero(holding.sum(axis=0) == 1)
    if left.any() or len(planes) < 2 or not len(sure):
        return None
    order = np.arange(len(strokes))
    nearest = holding.argmax(axis=0)[sure[np.interp(order, sure, range(len(sure))).round().astype(int)]]
    return np.where(holding[nearest, order], nearest, holding.argmax(axis=0))


def _width(points: Floats) -> float:
    """The standard deviation of points (k, 3) across the line that fits them best."""
    return float(np.linalg.svd(points - points.mean(axis=0), compute_uv=False)[1] / np.sqrt(len(points)))
