"""Where a sketch's solid goes in the world: over its lines, or upright."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial.transform import Rotation

from ..api import upright_pose
from ..camera.upright import pose_over_lines
from ..geometry.vectors import transformed
from ..model import Floats, Reading, Result
from .sketch import Sketch
from .viewpoint import Viewpoint


def _behind_the_paper(part: Reading, viewpoint: Viewpoint) -> Floats:
    """(4, 4): from the reading to the world. The solid touches the paper from behind, so it covers no stroke."""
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
    """The matrices (4, 4) that put one solid into the world."""

    local: Floats  # from a reading to its mesh, which is square to its own axes
    over_sketch: Floats  # from there to the world
    upright: Floats | None  # from the mesh to the world, where it stands with others of a set


@dataclass(frozen=True, eq=False)
class Placer:
    """Puts the solids of one page into the world. Those of a set keep their places among each other."""

    sketch: Sketch
    result: Result

    @property
    def whole(self) -> Reading | None:
        """The reading of all the page's solids, if they are one set."""
        return next((each for each in self.result.readings[:1] if len(each.up)), None)

    def to_world(self, part: Reading) -> Floats:
        """(4, 4): from a solid's reading to the world, where it lies over its lines."""
        if self.sketch.surroundings or part.square_on:
            return self.sketch.viewpoint.paper.pose
        return _behind_the_paper(self.whole or part, self.sketch.viewpoint)

    def poses(self, part: Reading, size: float = 0.0) -> Poses:
        """The poses of one solid. Its longest side gets that `size`, unless that is 0."""
        local, placed, scale = self._rigid_poses(part)
        local[:3] *= size / np.ptp(transformed(local, part.vertices), axis=0).max() if size else scale
        if self.sketch.surroundings:
            # Of its four quarter turns, the one that is nearest to the world's.
            quarters = np.rint(np.arctan2(placed[1, 0], placed[0, 0]) / (np.pi / 2))
            turn = np.eye(4)
            turn[:3, :3] = Rotation.from_euler("z", quarters * np.pi / 2).as_matrix().round()
            return Poses(turn @ local, placed @ turn.T, placed @ turn.T)
        if not self.whole:
            return Poses(local, placed, None)
        of_all = self._rigid_poses(self.whole)[1]
        upright = stood_up(of_all) @ np.linalg.inv(of_all) @ placed
        # Things that were drawn square to each other are exactly so.
        upright[:3, :3] = Rotation.from_euler("z", np.arctan2(upright[1, 0], upright[0, 0]).round(3)).as_matrix()
        return Poses(local, placed, upright)

    def _rigid_poses(self, part: Reading) -> tuple[Floats, Floats, float]:
        """The rigid poses (4, 4) from reading to mesh and from mesh to world, and the scale that they leave out."""
        local, world = upright_pose(part), self.to_world(part)
        scale = float(np.linalg.norm(world[:3, 0]))
        placed = world @ np.linalg.inv(local)
        placed[:3, :3] /= scale
        return local, placed, scale


def stood_up(over_sketch: Floats) -> Floats:
    """The pose (4, 4) without its rotation, on the floor."""
    pose = over_sketch.copy()
    pose[:3, :3], pose[2, 3] = np.eye(3), 0
    return pose
