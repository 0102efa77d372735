"""Snap a scene's parts to their host, and mesh them as tools whose Booleans leave no slivers."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from scipy.spatial import cKDTree

from ..geometry.graphs import components, groups
from ..geometry.loops import Loops
from ..geometry.vectors import length
from ..model import Flags, Floats, Loop
from ..scene.form import UP
from ..scene.part import Part
from ..scene.scene import Scene
from .frames import ACROSS, Frame
from .host import Host

Kind = Literal["add", "cut", "outline"]

SKIN = 2e-4  # of the host's size: by how much a cut clears its faces, and how deep an outline is laid in
_LEAST_SKIN = 0.15  # of `SKIN`: the least that is left of it in a thin sheet
_MOST_CHANGE = 0.05  # of a part's size, by which snapping to a corner of the host may move a side
_RAISED = 0.5  # of its narrower width: the height of an outline that is added without a depth
_ON_THE_FACE = 1e-6  # diameters, within which a vertex lies on a plane


@dataclass(frozen=True)
class StepChoices:
    mode: str = "auto"  # or "add" or "cut"
    depth: float = 0.0  # 0 is as drawn
    mirror: bool = False
    segments: int = 32


@dataclass(frozen=True, eq=False)
class Tool:
    """What one step adds to its host, cuts from it, or lays into a face. Each piece's first polygon is its foot."""

    points: Floats  # (v, 3)
    polygons: list[Loop]
    kind: Kind


def tools_of(host: Host, frame: Frame, scene: Scene, choices: StepChoices) -> list[Tool]:
    """A tool for each drawn part of a scene, in the viewer's coordinates. The mode and depth apply to a lone part."""
    tools = []
    for number in scene.movable:
        part, depth = scene.parts[number], None
        kind: Kind = "outline" if part.is_flat else "cut" if part.cut else "add"
        if len(scene.movable) == 1:
            part = _snap_to_host(host, frame, part, scene.evidence.equal_within)
            shown = kind == "add" or (kind == "cut" and _floor_shows(scene, number))
            depth = choices.depth or (None if shown else 0.0)
            if kind == "outline" and (choices.mode != "auto" or choices.depth):
                kind = "add" if choices.mode == "add" else "cut"
            if kind == "add" and part.cut:
                part = replace(part.flipped(UP, frame.level), cut=False)
        pieces = [
            _tool_of_copy(host, frame, part, points, kind, depth, choices.segments)
            for points in part.vertices(choices.segments)
        ]
        tools.append(_join_tools(pieces))
    return tools


def tube_tool(scene: Scene, part: Part, segments: int) -> Tool:
    """The tool, in the viewer's coordinates, of a tube in that scene's world whose ends are in place already."""
    points, polygons = _weld_vertices(part.vertices(segments)[0], part.form.grid(segments).polygons.tuples())
    return _outward_tool(points, polygons, scene.camera_pose.turn, "add")


def _outward_tool(points: Floats, polygons: list[Loop], turn: Floats, kind: Kind) -> Tool:
    """The tool of a mesh, with its vertices (v, 3) turned to the viewer's coordinates and its polygons outward."""
    outward = Loops(polygons).areas(points).ravel() @ Loops(polygons).centres(points).ravel() > 0
    return Tool(points @ turn.T, [each if outward else each[::-1] for each in polygons], kind)


def _snap_to_host(host: Host, frame: Frame, part: Part, reach: float) -> Part:
    """The part with its sides on the face's edges or the host's corners, or else its middle on the face's."""
    corners, bounds = host.points @ frame.camera_pose.turn, part.bounds.copy()
    for column, axis in enumerate(ACROSS):
        edges, drawn = frame.border[..., column], part.bounds[:, axis]
        # A sliver of the face is seldom meant, so its outer edges pull from further away.
        outer = _snap_values(drawn, np.array([edges.min(), edges.max()]), 1.5 * reach)
        flush = np.isin(outer, (edges.min(), edges.max()))
        sides = np.where(flush, outer, _snap_values(drawn, corners[:, axis], min(reach, _MOST_CHANGE * np.ptp(drawn))))
        if part.form.section.equilateral or not (flush.any() or (sides != drawn).any()) or sides[1] <= sides[0]:
            middle = drawn.mean(keepdims=True)
            sides = drawn + _snap_values(middle, _middles(frame.border, column), reach) - middle
        bounds[:, axis] = sides
    if not (frame.slope or part.is_flat):
        far = 0 if part.cut else 1
        within = min(reach, _MOST_CHANGE * np.ptp(bounds[:, UP]))
        bounds[far, UP] = _snap_values(bounds[[far], UP], corners[:, UP], within)[0]
    return part if part.mirrors else replace(part, rings=_map_bounds(part.rings, part.bounds, bounds))


def _map_bounds(points: Floats, old: Floats, new: Floats) -> Floats:
    """Points (..., 3), mapped from some bounds (2, 3) to others."""
    return new[0] + (points - old[0]) * (new[1] - new[0]) / (old[1] - old[0])


def _snap_values(values: Floats, goals: Floats, within: float) -> Floats:
    """Values (k,), each moved to the nearest of the goals (g,) if that is within reach."""
    nearest = goals[np.abs(values[:, None] - goals).argmin(axis=1)]
    return np.where(np.abs(nearest - values) < within, nearest, values)


def _middles(border: Floats, axis: int) -> Floats:
    """On one axis, the middle of each loop of a face's border (m, 2, 2). Inner loops are the feet of earlier parts."""
    names = np.unique(border.reshape(-1, 2).round(9), axis=0, return_inverse=True)[1].reshape(-1, 2)
    loops = groups(components(names.max() + 1, names)[names[:, 0]])
    return np.array([(border[rows, :, axis].min() + border[rows, :, axis].max()) / 2 for rows in loops])


def _floor_shows(scene: Scene, number: int) -> bool:
    """True if the drawing gives the depth of a cut: its floor is not flat, or enough of its edges show."""
    part, picture = scene.parts[number], scene.picture
    floor = scene.lines_of(number) & (picture.points[:, UP] < part.bounds[0, UP] + _ON_THE_FACE)
    return not part.flat_sides[0, UP] or bool(scene.needed @ floor > 3 * scene.evidence.tolerance)


def _tool_of_copy(
    host: Host, frame: Frame, part: Part, points: Floats, kind: Kind, depth: float | None, segments: int
) -> Tool:
    """The tool for one copy of a part, with these vertices (v, 3).

    A `depth` of None is as drawn. At 0, a cut goes through and an added part gets a default height.
    """
    points, polygons = _weld_vertices(points, part.form.grid(segments).polygons.tuples())
    sign, turn = 1 if kind == "add" else -1, frame.camera_pose.turn
    lowest = (sign * points[:, UP]).min()
    foot = sign * points[:, UP] < lowest + _ON_THE_FACE
    if foot.sum() > 2 and lowest < (sign * frame.heights(points[foot][:, ACROSS])).min() + _ON_THE_FACE:
        points = _seat_on_face(host, frame, points, foot, kind, depth)
        polygons.sort(key=lambda polygon: not foot[list(polygon)].all())
    return _outward_tool(points, polygons, turn, kind)


def _weld_vertices(points: Floats, polygons: list[Loop]) -> tuple[Floats, list[Loop]]:
    """The mesh with vertices (v, 3) that fall together merged, and without the polygons that this flattens."""
    points, names = np.unique(points.round(12) + 0.0, axis=0, return_inverse=True)
    renamed = (tuple(dict.fromkeys(names.ravel()[list(each)].tolist())) for each in polygons)
    return points, [each for each in renamed if len(each) > 2]


def _seat_on_face(host: Host, frame: Frame, points: Floats, foot: Flags, kind: Kind, depth: float | None) -> Floats:
    """Vertices (v, 3) of a part that stands on the face, at their final depth and with the `foot` a skin beyond."""
    skin, down = SKIN * float(length(np.ptp(host.points, axis=0))), -frame.camera_pose.turn[:, UP]
    sign, widths = 1 if kind == "add" else -1, np.ptp(points[:, ACROSS], axis=0)
    points = points.copy()
    points[foot, UP] = frame.heights(points[foot][:, ACROSS])
    inner = (points[foot] + 0.02 * (points[foot].mean(axis=0) - points[foot]))[:: max(foot.sum() // 8, 1)]
    below = host.distances_along(inner @ frame.camera_pose.turn.T, down)
    exits = _exit_distances(host, below, down, _LEAST_SKIN * skin)
    # In a thin sheet, a whole skin would come out at the back.
    skin = float(np.clip(exits.min(initial=np.inf) / 4, _LEAST_SKIN * skin, skin))

    base = points[foot, UP].mean()
    drawn = (sign * (points[~foot, UP] - base)).max()
    if kind == "outline":
        depth = skin
    elif depth is None:
        depth = drawn
    elif not depth:
        depth = _RAISED * widths.min() if kind == "add" else max(exits, default=widths.min())
    if kind == "cut":
        # A cut that ends exactly on a face would leave a film there, once its corners are rounded.
        if (np.abs(exits - depth) < skin).any():
            depth += skin
        points = _clear_of_flush_sides(host, frame, points, skin)
    points[~foot, UP] = base + (points[~foot, UP] - base) * depth / drawn
    if kind == "add":
        # The foot runs on into the host, which may fall away under it, unless it overhangs.
        gaps = np.where(below > -skin, below, np.inf).min(axis=1)
        if gaps.max() < widths.max():
            points[foot, UP] -= gaps.max() + skin
    else:
        points[foot, UP] += skin
    return points


def _exit_distances(host: Host, distances: Floats, way: Floats, least: float) -> Floats:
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


def _clear_of_flush_sides(host: Host, frame: Frame, points: Floats, skin: float) -> Floats:
    """A cut's vertices (v, 3), run on by a skin at the face's edges. In a wall or a floor that would leave a groove."""
    drawn = np.array([points.min(axis=0), points.max(axis=0)])
    bounds, edges = drawn.copy(), np.array([frame.border.min(axis=(0, 1)), frame.border.max(axis=(0, 1))])
    for side, column in np.argwhere(np.abs(drawn[:, ACROSS] - edges) < skin):
        beyond, axis = drawn.mean(axis=0), ACROSS[column]
        beyond[[axis, UP]] = edges[side, column] + (2 * side - 1) * skin, frame.level + skin
        if not host.holds(frame.camera_pose.turn @ beyond, frame.camera_pose.turn[:, UP]):
            bounds[side, axis] += (2 * side - 1) * skin
    return _map_bounds(points, drawn, bounds)


def _join_tools(pieces: list[Tool]) -> Tool:
    firsts = np.cumsum([0, *(len(each.points) for each in pieces)]).tolist()
    polygons = [
        tuple(first + vertex for vertex in each) for piece, first in zip(pieces, firsts) for each in piece.polygons
    ]
    return Tool(np.vstack([each.points for each in pieces]), polygons, pieces[0].kind)


def with_mirror_image(tool: Tool, host: Host) -> Tool | None:
    """The tool with its image across the host's most suitable middle plane. None if it crosses them all."""
    local, own = host.points @ host.axes.T, tool.points @ host.axes.T
    middle, tree = (local.min(axis=0) + local.max(axis=0)) / 2, cKDTree(local)
    clear = np.flatnonzero((own.min(axis=0) > middle) | (own.max(axis=0) < middle))

    def unfitness(axis: int) -> tuple[bool, bool, float]:
        """A sort key: the image should stay at the same height and on the face, and the host be symmetric."""
        beside = local[:, axis].min() < own[:, axis].min() and own[:, axis].max() < local[:, axis].max()
        image = np.where(np.arange(3) == axis, 2 * middle - local, local)
        return axis == 2, not beside, round(float(tree.query(image)[0].mean()), 6)

    if not len(clear):
        return None
    axis = min(clear.tolist(), key=unfitness)
    image = np.where(np.arange(3) == axis, 2 * middle - own, own) @ host.axes
    return _join_tools([tool, Tool(image, [each[::-1] for each in tool.polygons], tool.kind)])
