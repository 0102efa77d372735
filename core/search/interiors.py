"""A room that is seen from inside: a floor and its far walls, whose lines run off the page toward the viewer."""

from dataclasses import replace

import numpy as np
from scipy.spatial import ConvexHull, cKDTree

from ..camera.camera_pose import CameraPose
from ..camera.vanishing import along_axes, camera_poses_among, families, interior_families
from ..geometry.polygons import within_hull
from ..geometry.vectors import cross2, length, unit
from ..ink.ink import Strokes
from ..model import Floats
from ..scene.evidence import Evidence
from ..scene.fitting import fit_scene
from ..scene.form import LEVEL_AXES, UP, Form, prism_rings
from ..scene.part import Part, Parts
from ..scene.scene import Scene, cheapest

_SHORTEST_RAY = 0.08  # diameters: the least length of a line that runs off the page
_BLANK = 0.04  # diameters from the end of a ray, within which the paper has no other line
_RIM = 0.94  # the share of the ink's convex hull, by length, within which lines must be drawn
_FEWEST_RAYS = 2  # without which no room is sought
_CAMERA_POSES = 3  # the likeliest, from which a room is fitted
_THICKNESS = 0.025  # of the walls and the floor, as a share of the room's height
_BELOW_THE_HORIZON = 0.02  # the least sine at which a corner of the floor is seen from above


def room_scene(ink: Strokes, evidence: Evidence) -> Scene | None:
    """The best room, whose evidence asks for no line beyond the ink's frame. None unless lines run off the page."""
    if len(_rays(evidence)) < _FEWEST_RAYS:
        return None
    framed = Evidence.of(
        replace(ink, cover=np.concatenate([ink.cover, _cover_beyond(ink.samples.points)])), evidence.effort
    )
    kinds = families("auto", ink.outlook) if ink.outlook else interior_families()
    rooms = [
        fit_scene(fit_scene(Scene(_room(camera_pose, evidence), camera_pose, framed), 4, 3, 2), 2, 1)
        for camera_pose in camera_poses_among(kinds, evidence.lines, evidence.roughness)[:_CAMERA_POSES]
    ]
    return next(iter(cheapest(rooms)), None)


def _rays(evidence: Evidence) -> Floats:
    """(r, 2, 2): long straight lines whose second end meets nothing, on the border of the drawing."""
    lines = evidence.lines[length(np.diff(evidence.lines, axis=1))[:, 0] > _SHORTEST_RAY]
    lines, ink = np.concatenate([lines, lines[:, ::-1]]), evidence.samples.points
    near = cKDTree(ink).query_ball_point(lines[:, 1], _BLANK) if len(lines) else []
    ways = unit(lines[:, 1] - lines[:, 0])
    asides = [
        np.abs((ink[rows] - line[1]) @ [-way[1], way[0]]).max(initial=0) for rows, line, way in zip(near, lines, ways)
    ]
    return lines[(np.array(asides) < _BLANK / 3) & ~within_hull(lines[:, 1], _RIM * ink)]


def _cover_beyond(ink: Floats) -> Floats:
    """Triangles (t, 3, 2) that cover the paper from just within the convex hull of the ink (n, 2) outward."""
    inner = _RIM * ink[ConvexHull(ink, qhull_options="QJ").vertices]
    outer = 99 * unit(inner)
    next_inner, next_outer = np.roll(inner, 1, axis=0), np.roll(outer, 1, axis=0)
    return np.concatenate([np.stack([inner, next_inner, outer], 1), np.stack([next_inner, next_outer, outer], 1)])


def _room(camera_pose: CameraPose, evidence: Evidence) -> Parts:
    """The room whose far corners are the feet of upright lines where level ones meet them, if there are any."""
    level = np.concatenate([evidence.lines, evidence.lines[:, ::-1]])
    level = level[along_axes(level, camera_pose, evidence.roughness)[:, LEVEL_AXES].any(axis=1)]
    uprights = evidence.lines[along_axes(evidence.lines, camera_pose, evidence.roughness)[:, UP]]
    uprights = np.take_along_axis(uprights, uprights[..., 1:].argsort(axis=1), axis=1)
    ways, rises = (each[:, 1] - each[:, 0] for each in (level, uprights))
    turns = cross2(ways[:, None], rises)
    along = cross2(uprights[:, 0] - level[:, None, 0], rises) / np.where(turns == 0, 1e-9, turns)
    spots = level[:, None, 0] + along[..., None] * ways[:, None]
    # Something may hide the corner, and then all that lies between it and the two lines.
    met = [
        (length(spots - start) < 2 * evidence.reach) | evidence.ink.covered((spots + start) / 2)
        for start in (level[:, None, 0], uprights[:, 0])
    ]
    sights = unit(camera_pose.camera.rays(spots.reshape(-1, 2)) @ camera_pose.turn)[:, UP].reshape(along.shape)
    ray, upright = np.nonzero(met[0] & met[1] & (along < 1 / 2) & (sights > _BELOW_THE_HORIZON))
    if not len(ray):
        return ()
    floor = camera_pose.lift(spots[ray[0], upright[0]])[UP]
    corners, ends = (camera_pose.onto_plane(each, UP, floor) for each in (spots[ray, upright], level[ray, 1]))
    side = max(LEVEL_AXES, key=lambda axis: abs(camera_pose.sight[axis]))
    top = max(camera_pose.onto_plane(uprights[row, 1], side, corner[side])[UP] for row, corner in zip(upright, corners))
    bounds = np.array([np.vstack([corners, ends]).min(axis=0), np.vstack([corners, ends]).max(axis=0)])
    bounds[1, UP] = top
    return _slabs(bounds, corners, 2 * evidence.reach) if np.ptp(bounds, axis=0).min() > evidence.reach else ()


def _slabs(bounds: Floats, corners: Floats, within: float) -> Parts:
    """A block, less the room with these bounds (2, 3). It keeps a floor, and a wall wherever a corner (c, 3) is."""
    walled = (np.abs(corners[:, None] - bounds) < within).any(axis=0)
    walled[:, UP] = True, False
    margins = _THICKNESS * np.ptp(bounds[:, UP]) * np.array([[-1], [1]]) * walled
    return Part(Form(), prism_rings(bounds + margins, UP)), Part(Form(), prism_rings(bounds, UP), cut=True)
