"""Where a sketch's solid goes, and what the overlay shows of it."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree
from scipy.spatial.transform import Rotation

from ..core.api import upright_pose
from ..core.camera.upright import pose_over_lines
from ..core.cleanup.notes import segments_of
from ..core.geometry.graphs import as_edges, distinct_edges, find_edges
from ..core.geometry.triangulation import triangles_of
from ..core.geometry.vectors import transformed, unit
from ..core.meshing.objects import split_assemblies
from ..core.model import Floats, Ints, Reading, Result
from .insight import Insight, problems_of
from .sketches import Sketch
from .viewpoint import Viewpoint

_SIDE_VIEW = np.radians(-70)
_ELSEWHERE = 0.04  # of the solid's size


def _behind_the_paper(part: Reading, viewpoint: Viewpoint) -> Floats:
    """From the reading to the world. The solid touches the paper from behind, so that no stroke is covered."""
    paper, pose = viewpoint.paper, pose_over_lines(part)
    depths = transformed(pose, part.vertices)[:, 2]
    nearest = depths.max() - depths.mean()
    pose[2, 3] -= depths.mean()
    eye = None if viewpoint.eye is None else paper.axes @ (viewpoint.eye - paper.origin)
    if eye is not None and eye[2] > 2 * nearest:
        # Growing about the eye moves it back without changing the picture.
        growth = eye[2] / (eye[2] - nearest)
        pose[:3] *= growth
        pose[:3, 3] += (1 - growth) * eye
    else:
        pose[2, 3] -= nearest
    world = np.eye(4)
    world[:3, :3], world[:3, 3] = paper.axes.T, paper.origin
    return world @ pose


@dataclass(frozen=True, eq=False)
class Poses:
    """Each is (4, 4)."""

    local: Floats  # from a reading to its mesh, which is square to its own axes
    over_sketch: Floats  # from there to the world
    upright: Floats | None  # likewise, where it stands with others


@dataclass(frozen=True, eq=False)
class Placer:
    """Puts the solids of one page into the world. Those of a set keep their places among each other."""

    sketch: Sketch
    result: Result

    @property
    def whole(self) -> Reading | None:
        """The set, if they are one."""
        return next((each for each in self.result.readings[:1] if len(each.up)), None)

    def to_world(self, part: Reading) -> Floats:
        if self.sketch.surroundings or part.square_on:
            return self.sketch.viewpoint.paper.pose
        return _behind_the_paper(self.whole or part, self.sketch.viewpoint)

    def poses(self, part: Reading, size: float = 0.0) -> Poses:
        """Its longest side gets that `size`, unless that is 0."""
        local, placed, scale = self._rigid(part)
        local[:3] *= size / np.ptp(transformed(local, part.vertices), axis=0).max() if size else scale
        if self.sketch.surroundings:
            # Of its four quarter turns, the one that is nearest to the world's.
            quarters = np.rint(np.arctan2(placed[1, 0], placed[0, 0]) / (np.pi / 2))
            turn = np.eye(4)
            turn[:3, :3] = Rotation.from_euler("z", quarters * np.pi / 2).as_matrix().round()
            return Poses(turn @ local, placed @ turn.T, placed @ turn.T)
        if not self.whole:
            return Poses(local, placed, None)
        of_all = self._rigid(self.whole)[1]
        upright = stood_up(of_all) @ np.linalg.inv(of_all) @ placed
        # Things that were drawn square to each other are exactly so.
        upright[:3, :3] = Rotation.from_euler("z", np.arctan2(upright[1, 0], upright[0, 0]).round(3)).as_matrix()
        return Poses(local, placed, upright)

    def _rigid(self, part: Reading) -> tuple[Floats, Floats, float]:
        """Its first two poses without their scale, and that."""
        local, world = upright_pose(part), self.to_world(part)
        scale = float(np.linalg.norm(world[:3, 0]))
        placed = world @ np.linalg.inv(local)
        placed[:3, :3] /= scale
        return local, placed, scale


def stood_up(over_sketch: Floats) -> Floats:
    pose = over_sketch.copy()
    pose[:3, :3], pose[2, 3] = np.eye(3), 0
    return pose


def insight_into(sketch: Sketch, result: Result, number: int, ghost: bool) -> Insight:
    paper = sketch.viewpoint.paper
    found = Insight(sketch.name, problems_of(result, paper.to_world))
    found.set_aside = [(each.code, paper.to_world(each.ink)) for each in result.messages if len(each.ink)]
    hinted = [each for hint in sketch.part_hints if hint.kind != "nothing" for each in hint.strokes]
    if lines := [sketch.lines[row] for row in hinted if len(sketch.lines[row]) > 1]:
        found.set_aside.append(("hinted", paper.to_world(np.pad(segments_of(lines), ((0, 0), (0, 0), (0, 1))))))
    if not result.readings:
        return found
    reading = result.readings[min(number, len(result.readings)) - 1]
    spots = paper.to_world(np.pad(reading.on_paper, ((0, 0), (0, 1))))
    shown = [face for each, face in enumerate(reading.faces) if each not in reading.inferred_faces]
    drawn = np.vstack([as_edges(side for face in shown for side in face.sides()), reading.loose_edges])
    edges = distinct_edges(np.vstack([as_edges(side for face in reading.faces for side in face.sides()), drawn]))
    seen = find_edges(drawn, edges) >= 0
    found.edges, found.inferred = spots[edges[seen]], spots[edges[~seen]]
    found.junctions = spots[np.bincount(edges.ravel(), minlength=len(spots)) != 2]

    if len(result.readings) > 1 and not ghost:
        found.aside, found.differing = _from_the_side(
            reading, result.readings[reading is result.readings[0]], edges, sketch
        )
    for part in split_assemblies(reading) if ghost else ():
        corners = transformed(Placer(sketch, result).to_world(part), part.vertices)
        found.ghost = np.vstack([found.ghost, corners[triangles_of(part.vertices, part.polygons)[0]]])
    return found


def _from_the_side(reading: Reading, rival: Reading, edges: Ints, sketch: Sketch) -> tuple[Floats, Floats]:
    """Its edges (k, 2, 3), turned, small and below the drawing: where the rival is alike, and where it differs most."""
    ours, theirs = (transformed(pose_over_lines(each), each.vertices) for each in (reading, rival))
    ours, theirs = (each - np.r_[0, 0, each[:, 2].mean()] for each in (ours, theirs))
    size, gaps = np.ptp(ours, axis=0).max(), cKDTree(theirs).query(ours)[0]
    differing = (gaps > max(_ELSEWHERE * size, 0.7 * gaps.max()))[edges].any(axis=1)
    up = pose_over_lines(reading)[:3, :3] @ upright_pose(reading)[2, :3]
    turned = Rotation.from_rotvec(_SIDE_VIEW * unit(up)).apply(ours - ours.mean(axis=0)) / 2
    turned += np.r_[ours[:, 0].mean(), ours[:, 1].min() - size / 12 - turned[:, 1].max(), 0]
    lines = sketch.viewpoint.paper.to_world(turned)[edges]
    return lines[~differing], lines[differing]
