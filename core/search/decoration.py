"""Take out the parts that only mimic a flat figure, such as a door or a window that is drawn on a wall."""

from collections.abc import Callable

import numpy as np

from ..geometry.vectors import length
from ..scene.fitting import fit_scene
from ..scene.scene import Scene

_THIN = 0.06  # diameters: a thinner part may be two lines of a figure
_CLOSE_TO_A_FACE = 0.15  # diameters along the line of sight
_SHORTEST_EDGE = 4.0  # tolerances on paper: a shorter edge shows no depth
_MOSTLY_WITHIN = 0.9  # the share of a part's inked lines that must be close to a face, for it to lie on that
_MOSTLY_DRAWN = 0.55  # the share of a block's edges along each axis that must have ink, for it to have depth


def without_figures(scene: Scene) -> Scene:
    """The scene without the blocks that the ink gives no depth."""
    return _without_suspects(scene, _lacks_depth)


def without_thin_parts(scene: Scene) -> Scene:
    """The scene without thin parts that lie on the rest. Two lines of a figure can pass for the edge of one."""
    return _without_suspects(scene, lambda whole, number: np.ptp(whole.parts[number].bounds, axis=0).min() < _THIN)


def added_a_figure(scene: Scene, before: Scene) -> bool:
    """True if the first part that a scene has gained is a block without depth that lies on the earlier parts."""
    number = len(before.parts)
    return 0 < number < len(scene.parts) and _lies_on(scene, number, before) and _lacks_depth(scene, number)


def _lies_on(scene: Scene, number: int, rest: Scene) -> bool:
    """True if the lines of a part that have ink are on the faces of the rest, or close before or behind them."""
    spots = scene.camera_pose.project(scene.picture.points[scene.lines_of(number) & (scene.uninked < 0.5)])
    gaps = np.abs(spots[:, 2] - rest.picture.fronts.nearest(spots[:, :2]))
    return bool(len(spots) and (gaps < _CLOSE_TO_A_FACE).mean() > _MOSTLY_WITHIN)


def _lacks_depth(scene: Scene, number: int) -> bool:
    """True if a block's edges along some axis are too short to tell, or have little ink that other parts leave."""
    picture, own, part = scene.picture, scene.lines_of(number), scene.parts[number]
    if not part.form.is_block or not own.any():
        return False
    on_paper = np.ptp(part.bounds, axis=0) * length(scene.camera_pose.headings(np.zeros(2)))
    if on_paper.min() < _SHORTEST_EDGE * scene.evidence.tolerance:
        return True
    rest, lines = scene.with_part(number), picture.samples[0][own]
    if not rest.valid:
        return False
    inked = (1 - scene.uninked[own]) * rest.unexplained[scene.evidence.inked(lines.points, lines.tangents)[1]]
    ways = np.abs(np.cross(*scene.mesh.normals[picture.beside[own].T])).argmax(axis=1)
    shown, drawn = np.bincount(ways, lines.lengths), np.bincount(ways, lines.lengths * inked)
    return bool((drawn < _MOSTLY_DRAWN * shown).any())


def _without_suspects(scene: Scene, is_suspect: Callable[[Scene, int], bool]) -> Scene:
    """The scene without the suspect parts that lie on the rest. The same object comes back if there are none."""
    for number in reversed(range(len(scene.parts))):
        rest = scene.with_part(number)
        if is_suspect(scene, number) and rest.valid and rest.mesh.bodies == 1 and _lies_on(scene, number, rest):
            scene = fit_scene(rest, 1)
    return scene
