"""Changes of several parts at once, each of which would lose by itself: cuts for blocks, images for parts."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..model import Floats
from ..scene.form import LEVEL_AXES, UP, Form, prism_rings, with_side
from ..scene.part import Part
from ..scene.prior import middles
from ..scene.scene import LEAST_GAIN, Scene
from .sections import bevelled

_DEPTHS = np.linspace(0.2, 0.9, 8)  # of a recess, as shares of its block
_SEAMS = np.linspace(0.1, 0.9, 17)  # where a prism may be split, as shares of its size
_MOSTLY_WITHIN = 0.6  # the share of a part's picture that an image must cover to replace it


def cut_through(scene: Scene) -> Iterator[Scene]:
    """The scene with all sideways cuts run on to the back. One alone would show lines that the others remove."""
    points, parts = scene.mesh.points, list(scene.parts)
    for number, part in enumerate(parts):
        if not part.cut:
            continue
        for axis in set(part.form.stretchable) & set(LEVEL_AXES):
            far = int(scene.camera_pose.sight[axis] < 0)
            sizes = np.ptp(part.bounds, axis=0)
            if sizes[axis] == sizes.min():
                back = points[:, axis].max() if far else points[:, axis].min()
                rings = with_side(part.rings[None], part.form, axis, np.array([far]), np.array([back]))[0]
                mirrors = tuple(each for each in part.mirrors if each[0] != axis)
                parts[number] = replace(part, rings=rings, mirrors=mirrors)
    if sum(part.cut for part in parts) > 1:
        yield scene.with_parts(tuple(parts))


def posts_as_recessed_block(scene: Scene) -> Iterator[Scene]:
    """Scenes with two mirrored posts and the parts between them as one block, with a recess at several depths."""
    for post in scene.parts:
        if post.cut or len(post.mirrors) != 1 or not post.flat_sides.all():
            continue
        (axis, plane), deep = post.mirrors[0], 2 - post.mirrors[0][0]
        hull = np.array([post.copy_bounds[:, 0].min(axis=0), post.copy_bounds[:, 1].max(axis=0)])
        between = [each for each in scene.parts if (np.abs(each.bounds.clip(*hull) - each.bounds) < 1e-6).all()]
        if len(between) < 2:
            continue
        recess, gap = hull.copy(), np.abs(post.bounds[:, axis] - plane).min()
        recess[:, axis] = plane - gap, plane + gap
        recess[1, UP] = max(each.bounds[0, UP] for each in between)
        rest, near = [each for each in scene.parts if each not in between], int(scene.camera_pose.sight[deep] > 0)
        for share in _DEPTHS:
            recess[1 - near, deep] = hull[near, deep] + share * (hull[1 - near, deep] - hull[near, deep])
            block, cut = (Part(Form(), prism_rings(each, UP), each is recess) for each in (hull, recess))
            yield scene.with_parts((block, cut, *rest))


def split(scene: Scene, number: int) -> Iterator[Scene]:
    """Scenes with a prism as two that are flush, if the hints say that some of its ink is another part's."""
    part, ink = scene.parts[number], scene.evidence.samples
    if len(part.rings) > 2 or np.sum(scene.foreign * ink.lengths) < LEAST_GAIN:
        return
    for axis in part.form.stretchable:
        for seam in np.interp(_SEAMS, (0, 1), part.bounds[:, axis]):
            halves = with_side(np.array([part.rings] * 2), part.form, axis, np.array([1, 0]), np.full(2, seam))
            yield scene.with_part(number, *(replace(part, rings=each) for each in halves))


def as_one_block(scene: Scene) -> Iterator[Scene]:
    """Scenes with one bevelled block in the place of all the parts, which may only mimic its bevels."""
    bounds = np.array([scene.mesh.points.min(axis=0), scene.mesh.points.max(axis=0)])
    if len(scene.parts) > 1 and not scene.parts[0].fixed:
        yield from (scene.with_parts((each,)) for each in bevelled(Part(Form(), prism_rings(bounds, UP))))


def mirrored_over(scene: Scene, number: int) -> Iterator[Scene]:
    """Scenes with a lopsided part mirrored, and without the parts that stood in for its image."""
    part = scene.parts[number]
    if not scene.camera_pose.level_axes:
        return
    for axis in set(LEVEL_AXES) - set(dict(part.mirrors)):
        for plane in np.unique(middles(scene.parts)[:, axis]).tolist():
            if np.abs(part.bounds[:, axis].mean() - plane) < np.ptp(part.bounds[:, axis]) / 4:
                continue
            both = replace(part, mirrors=(*part.mirrors, (axis, plane)))
            images = both.copy_bounds[len(part.copy_bounds) :]
            kept = [each for each in scene.parts if each is part or not _stands_in(each, images, scene)]
            if len(kept) < len(scene.parts):
                yield scene.with_parts(tuple(both if each is part else each for each in kept))


def _stands_in(part: Part, bounds: Floats, scene: Scene) -> bool:
    """True if a part's picture lies mostly within that of one of the boxes (c, 2, 3)."""
    corners = Form().vertices(prism_rings(np.concatenate([part.copy_bounds, bounds]), UP), 0)
    spots = scene.camera_pose.project(corners)[..., :2]
    (lows, their_lows), (highs, their_highs) = (np.split(each, [-len(bounds)]) for each in (spots.min(1), spots.max(1)))
    shared = (np.minimum(highs[:, None], their_highs) - np.maximum(lows[:, None], their_lows)).clip(0).prod(axis=2)
    return bool((shared.max(axis=1) > _MOSTLY_WITHIN * (highs - lows).prod(axis=1)).all())
