"""Snap a fitted part to its host, and mesh it so that a Boolean leaves no slivers."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import cKDTree

from ..geometry.graphs import components, groups
from ..geometry.vectors import length
from ..model import Floats, Loop
from .fitting import HEIGHT, MIDDLE, WIDTHS, Hypothesis, Kind
from .host import Host

SKIN = 2e-4  # of the host's size: by how much a cut clears its faces, and how deep an outline is laid in
_LEAST_SKIN = 0.15  # of that, in a thin sheet
_SNAP = 2.0  # tolerances
_MOST_CHANGE = 0.05  # of a width
_RAISED = 0.5  # of the narrower width


@dataclass(frozen=True, eq=False)
class Part:
    """What one step adds to its host, cuts from it, or lays into a face."""

    points: Floats  # (v, 3)
    polygons: list[Loop]
    kind: Kind


def snapped(fit: Hypothesis, values: Floats) -> Floats:
    """Sides go to the face's edges or the host's other corners, and else the middle goes to the face's."""
    host, frame, reach = fit.target.host, fit.frame, _SNAP * fit.target.tolerance
    corners, values = frame.enter(host.points), values.copy()
    for axis, width in enumerate(values[WIDTHS]):
        edges, near = frame.border[..., axis], min(reach, _MOST_CHANGE * width)
        drawn = values[axis] + np.array([-width, width]) / 2
        # A sliver of the face is seldom meant, so its outer edges pull from further away.
        outer = _nearest(drawn, np.array([edges.min(), edges.max()]), 1.5 * reach)
        bounds = np.where(outer != drawn, outer, _nearest(drawn, corners[:, axis], near))
        if fit.form.round or (bounds == drawn).all() or bounds[1] <= bounds[0]:
            values[axis] = _nearest(values[[axis]], _middles(frame.border, axis), reach)[0]
        else:
            values[[axis, 2 + axis]] = bounds.mean(), bounds[1] - bounds[0]
    if not frame.slope.any():
        values[HEIGHT] = _nearest(values[[HEIGHT]], corners[:, 2], min(reach, _MOST_CHANGE * abs(values[HEIGHT])))[0]
    return values


def _nearest(values: Floats, goals: Floats, within: float) -> Floats:
    nearest = goals[np.abs(values[:, None] - goals).argmin(axis=1)]
    return np.where(np.abs(nearest - values) < within, nearest, values)


def _middles(border: Floats, axis: int) -> Floats:
    """Those of the face, and of each of its loops, which are the feet of earlier parts."""
    names = np.unique(border.reshape(-1, 2).round(9), axis=0, return_inverse=True)[1].reshape(-1, 2)
    loops = groups(components(names.max() + 1, names)[names[:, 0]])
    return np.array([(border[rows, :, axis].min() + border[rows, :, axis].max()) / 2 for rows in loops])


def finished(fit: Hypothesis, values: Floats, kind: Kind, depth: float, segments: int) -> Part:
    """As that kind of part. A `depth` of 0 is as drawn; where nothing shows it, a cut goes through."""
    host, frame, values = fit.target.host, fit.frame, values.copy()
    skin = SKIN * float(length(np.ptp(host.points, axis=0)))
    points, polygons = fit.form.mesh(segments)
    foot, sign = points[:, 2] == 0, 1 if kind == "add" else -1
    inner = frame.leave(
        fit.placed(
            values, (points[foot] + 0.02 * (points[foot].mean(axis=0) - points[foot]))[:: max(foot.sum() // 8, 1)]
        )
    )
    below = host.distances_along(inner, -frame.axes[2])
    exits = _exits(host, below, -frame.axes[2], _LEAST_SKIN * skin)
    # In a thin sheet, a whole skin would come out at the back.
    skin = float(np.clip(exits.min(initial=np.inf) / 4, _LEAST_SKIN * skin, skin))
    if depth:
        values[HEIGHT] = sign * depth
    elif kind == "outline":
        values[HEIGHT] = -skin
    elif kind == "add":
        values[HEIGHT] = values[HEIGHT] or _RAISED * values[WIDTHS].min()
    elif fit.kind == "outline" or not _floor_shows(fit, values):
        values[HEIGHT] = -max(exits, default=values[WIDTHS].min())
    if kind == "cut":
        values = _clear_of_flush_faces(fit, values, exits, skin)
    placed = fit.placed(values, points)
    if kind == "add":
        # The foot runs on into the host, which may fall away under it, unless it overhangs.
        gaps = np.where(below > -skin, below, np.inf).min(axis=1)
        placed[foot, 2] -= gaps.max() + skin if gaps.max() < values[WIDTHS].max() else 0
    else:
        placed[foot, 2] += skin
    return Part(frame.leave(placed), [each[::sign] for each in polygons], kind)


def _floor_shows(fit: Hypothesis, values: Floats) -> bool:
    draft = fit.form.draft
    floor = draft.points[draft.ends, 2].min(axis=1) == 1
    return not fit.form.prism or bool(fit.picture(values[None])[0].lengths[0] @ floor > 3 * fit.target.tolerance)


def _exits(host: Host, distances: Floats, way: Floats, least: float) -> Floats:
    """How far each ray runs until it is out of the host, for those that come out. It runs on through joined shells.

    `distances` (rays, triangles) are as `Host.distances_along` gives them. Hits within `least` of each other are one.
    """
    leaving, found = host.areas @ way > 0, []
    for row in distances:
        for distance in np.sort(row[leaving & (row > least)]):
            beyond = np.where(row > distance + least, row, np.inf)
            if np.isinf(beyond.min()) or not leaving[beyond.argmin()]:
                found.append(distance)
                break
    return np.array(found)


def _clear_of_flush_faces(fit: Hypothesis, values: Floats, exits: Floats, skin: float) -> Floats:
    """A cut that ends exactly on a face would leave a film there, once its corners are rounded.

    So it runs on by a skin, but only into the open: in a wall or a floor that would leave a groove.
    """
    host, frame, values = fit.target.host, fit.frame, values.copy()
    bounds = values[MIDDLE] + np.outer([-0.5, 0.5], values[WIDTHS])
    edges = np.array([frame.border.min(axis=(0, 1)), frame.border.max(axis=(0, 1))])
    for side, axis in np.argwhere((np.abs(bounds - edges) < skin) & (not fit.form.round)):
        beyond = np.r_[values[MIDDLE], 0.0]
        beyond[axis] = edges[side, axis] + (2 * side - 1) * skin
        beyond[2] = frame.slope @ beyond[:2] + skin
        if not host.holds(frame.leave(beyond), frame.axes[2]):
            bounds[side, axis] += (2 * side - 1) * skin
    values[MIDDLE], values[WIDTHS] = bounds.mean(axis=0), bounds[1] - bounds[0]
    if (np.abs(exits + values[HEIGHT]) < skin).any():
        values[HEIGHT] -= skin
    return values


def with_mirror_image(part: Part, host: Host) -> Part | None:
    """Across that plane of the host which suits the part best. None if each would put its image on itself."""
    local, own = host.points @ host.axes.T, part.points @ host.axes.T
    middle, tree = (local.min(axis=0) + local.max(axis=0)) / 2, cKDTree(local)
    clear = np.flatnonzero((own.min(axis=0) > middle) | (own.max(axis=0) < middle))

    def unfitness(axis: int) -> tuple[bool, bool, float]:
        """The image should stay on the face, at the same height, and the host should be symmetric."""
        beside = local[:, axis].min() < own[:, axis].min() and own[:, axis].max() < local[:, axis].max()
        image = np.where(np.arange(3) == axis, 2 * middle - local, local)
        return axis == 2, not beside, round(float(tree.query(image)[0].mean()), 6)

    if not len(clear):
        return None
    axis = min(clear.tolist(), key=unfitness)
    image = np.where(np.arange(3) == axis, 2 * middle - own, own) @ host.axes
    copies = [tuple(len(own) + vertex for vertex in each[::-1]) for each in part.polygons]
    return replace(part, points=np.vstack([part.points, image]), polygons=part.polygons + copies)
