"""Handles and spouts: tubes that reach beyond the host's outline, in an upright plane through its middle."""

from dataclasses import replace

import numpy as np

from ..camera.camera_pose import CameraPose
from ..geometry.vectors import cross, length, unit
from ..model import Floats
from ..moves.edits import reshaped
from ..moves.tubes import tubes_through
from ..scene.evidence import Evidence
from ..scene.fitting import fit_scene
from ..scene.form import CIRCLE, UP, Form, prism_rings
from ..scene.part import Part
from ..scene.scene import Scene, cheapest
from .host import Host

_CORE = 0.004  # diameters: half the size of the fixed part that stands for the host's middle
_CLOSINGS = (0.04, 0.1, 0.18)  # diameters: half widths to try. The tube is all of the figure, so it may be thick
_TURNED = np.cos(np.radians(8))  # a cosine: planes that differ by less are one
_FARTHEST = 0.25  # diameters, that an end may be from the host and still be meant to reach it
_SUNK = 0.8  # radii, by which an end runs on into the host
_OFF_THE_AXES = 0.05  # a cost, for a plane that only faces the viewer
_CORNERED = 0.25  # a cost, for a tube that is not round
_PER_GAP = 2.0  # a cost, for each diameter by which an end is moved


def tube_on(host: Host, evidence: Evidence) -> tuple[Scene, Part] | None:
    """The best tube that the host holds by one end at least, or None.

    Returns the scene as it was fitted to the ink, and the tube with its ends moved into the host.
    """
    up, found = host.axes[2], []
    every = np.ones(len(evidence.samples.points), bool)
    facing = unit(cross(up, np.r_[host.camera.shear, 1]))
    ways = list(host.axes[:2])
    if facing.any() and np.abs(host.axes[:2] @ facing).max() < _TURNED:
        ways.append(facing)
    for number, across in enumerate(ways):
        turn = np.column_stack([across, up, cross(across, up)])
        points = host.points @ turn
        middle = _middle(points)
        core = Part(Form(), prism_rings(np.array([middle - _CORE, middle + _CORE]), UP), fixed=True)
        bare = Scene((core,), CameraPose.known(turn, host.camera), replace(evidence, occluders=host.surface))
        starts = cheapest(each for each in tubes_through(bare, every, every, _CLOSINGS) if each.parts[1].form.axis == 2)
        for start in {each.parts[1].form.section: each for each in reversed(starts)}.values():
            scene = reshaped(fit_scene(fit_scene(start, 4, 3), 2, 1), 1)
            if held := _sink_ends(host, scene):
                tube, gap = held
                prior_cost = _OFF_THE_AXES if number > 1 else 0.0
                if start.parts[1].form.section != CIRCLE:
                    prior_cost += _CORNERED
                found.append((round(scene.cost + _PER_GAP * gap + prior_cost, 9), scene, tube))
    return min(found, key=lambda each: each[0])[1:] if found else None


def _middle(points: Floats) -> Floats:
    """(3,): the spot at half the height of points (n, 3) over the middle of their foot, which handles do not shift."""
    heights = points[:, UP]
    foot = points[heights <= heights.min() + 1e-3 * np.ptp(heights)]
    middle = (foot.min(axis=0) + foot.max(axis=0)) / 2
    middle[UP] = (heights.min() + heights.max()) / 2
    return middle


def _sink_ends(host: Host, scene: Scene) -> tuple[Part, float] | None:
    """The scene's tube with its ends sunk just into the host, and the sum of the gaps that they crossed.

    Only an end within `_FARTHEST` of the host is moved. None if neither is.
    """
    part, turn = scene.parts[1], scene.camera_pose.turn
    rings, gaps = part.rings.copy(), []
    for end, inner in ((0, 1), (-1, -2)):
        step = part.centres[end] - part.centres[inner]
        way, radius = unit(step), part.sizes[end].max() / 2
        distances = host.distances_along((turn @ part.centres[inner])[None], turn @ way)[0]
        hits = np.unique(distances[distances > 0].round(9))
        entry, leaving = np.r_[hits, np.inf, np.inf][:2]
        if (gap := entry - length(step)) < _FARTHEST:
            # It must not come out on the inside of a vessel's wall.
            rings[end] += (gap + min(_SUNK * radius, 0.8 * (leaving - entry))) * way
            gaps.append(max(gap, 0.0))
    held = replace(part, rings=rings)
    return (held, sum(gaps)) if gaps and held.is_solid else None
