"""Give each face the colour of the fill that covers most of what shows of it, or else that of its part's strokes."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.spatial import cKDTree

from ..geometry.polygons import contains
from ..geometry.rasters import ZBuffer
from ..geometry.surface_samples import surface_samples
from ..geometry.triangulation import triangles_of
from ..geometry.vectors import UnitSpace, cross, length, unit
from ..meshing.objects import join_objects, split_assemblies
from ..model import Flags, Floats, Ints, Linework, Paint, Reading, Result
from ..recipes.owners import ink_by_part, owners_at
from ..recipes.recovery import with_recipes

_PIXELS = 300  # across a page, in the z-buffer
_SAMPLES = 20_000  # points on a thing's surface, which vote for colours
_BEHIND = 0.01  # of the page's size, by which a spot that shows may be behind the z-buffer
_LEAST_SHOWN = 0.03  # the share of a face, as the viewer sees it, that must show to tell its colour
_GREY = 0.25  # a saturation below which a stroke is only ink
_BLACK = 0.03  # a brightness below which a stroke is only ink
_NONE = -1  # the colour number of a face that has none


def coloured(result: Result, linework: Linework) -> Result:
    """The result with colours on its faces. Its readings must lie over the linework."""
    paints = [each for each in linework.paints if (len(each.line) > 2 if each.filled else _is_colour(each.colour))]
    if not paints:
        return result
    return replace(result, readings=[_colour_reading(each, paints, linework.strokes) for each in result.readings])


def _is_colour(colour: Floats) -> bool:
    return bool(colour.max() > _BLACK and np.ptp(colour) > _GREY * colour.max())


def _colour_reading(reading: Reading, paints: Sequence[Paint], strokes: list[Floats]) -> Reading:
    if not reading.polygons:
        return reading
    things, space = split_assemblies(with_recipes(reading)), UnitSpace.around(reading.on_paper)
    palette, numbers = np.unique([each.colour for each in paints], axis=0, return_inverse=True)
    palette, painted = np.vstack([palette, np.full(3, np.nan)]), list(zip(paints, numbers.ravel().tolist()))
    pictures = [_picture(each, space) for each in things]
    # The things of a set share one camera, so only their reliefs can be compared.
    together = ZBuffer(np.concatenate(pictures), 1.05 / _PIXELS, _PIXELS) if len(reading.up) else None
    for number, (thing, picture) in enumerate(zip(things, pictures)):
        faces = _Faces(thing, space, together or ZBuffer(picture, 1.05 / _PIXELS, _PIXELS))
        own = faces.filled([each for each in painted if each[0].filled])
        if thing.recipes:
            lined = _part_colours(thing, [each for each in painted if not each[0].filled], strokes)[faces.parts]
            own = np.where(own == _NONE, lined, own)
        things[number] = replace(thing, face_colours=palette[own] if (own != _NONE).any() else palette[:0])
    return join_objects(things)


def _project(thing: Reading, points: Floats, space: UnitSpace) -> Floats:
    """Points (..., 3) as x, y and relief in the page's unit space."""
    return (thing.cameras[0].project(points) - np.r_[space.centre, 0]) / space.size


def _picture(thing: Reading, space: UnitSpace) -> Floats:
    """(t, 3, 3): the thing's triangles as x, y and relief in the page's unit space."""
    return _project(thing, thing.vertices, space)[triangles_of(thing.vertices, thing.polygons)[0]]


class _Faces:
    """Samples of the faces of one thing."""

    def __init__(self, thing: Reading, space: UnitSpace, in_front: ZBuffer) -> None:
        triangles, polygons = triangles_of(thing.vertices, thing.polygons)
        corners, self.thing, self.count = thing.vertices[triangles], thing, len(thing.faces)
        self.points, rows, self.areas = surface_samples(corners, _SAMPLES)
        self.faces = thing.polygon_faces[polygons][rows]
        self.normals = unit(cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]))[rows]
        seen = _project(thing, self.points, space)
        self.spots = space.leave(seen[:, :2])
        facing = (self.normals * unit(thing.cameras[0].rays(self.spots))).sum(axis=1)
        facing = facing.clip(0) if thing.closed else np.abs(facing)
        self.shown = self.areas * facing * (seen[:, 2] > in_front.reliefs(seen) - _BEHIND)
        owners = owners_at(thing.recipes[0], self.points) if thing.recipes else 0 * self.faces
        self.parts = self._majority(owners, self.areas)

    def _majority(self, labels: Ints, weights: Floats) -> Ints:
        """(faces,): the label, from -1 up, that most of each one's samples have."""
        votes = np.zeros((self.count, labels.max() + 2))
        np.add.at(votes, (self.faces, labels + 1), weights)
        return votes.argmax(axis=1) - 1

    def filled(self, fills: list[tuple[Paint, int]]) -> Ints:
        """(faces,): each face's colour number. A face that does not show takes that of the most similar that does."""
        labels = np.full(len(self.spots), _NONE)
        for fill, number in fills:
            labels[contains(np.stack([fill.line, np.roll(fill.line, -1, axis=0)], axis=1), self.spots)] = number
        seen = np.bincount(self.faces, self.shown) > _LEAST_SHOWN * np.bincount(self.faces, self.areas)
        own = self._majority(labels, self.shown)
        return own[self._most_similar(seen)] if seen.any() else own

    def _most_similar(self, among: Flags) -> Ints:
        """(faces,): for each face, the one `among` (faces,) that is nearest in part, slope, height and size."""
        recipes, areas = self.thing.recipes, np.bincount(self.faces, self.areas).clip(1e-300)
        up = unit(recipes[0].pose[:3, :3] @ recipes[0].axes[2]) if recipes else np.eye(3)[1]
        heights = self.points @ up / length(np.ptp(self.points, axis=0))
        slopes, heights = (np.bincount(self.faces, self.areas * each) / areas for each in (self.normals @ up, heights))
        # A window's colour is its own, and nothing hidden shares it.
        details = np.isin(range(self.count), self.thing.detail_faces)
        keys = np.column_stack([10 * self.parts, 10 * details, slopes, heights, np.sqrt(areas / areas.sum())])
        return np.where(among, range(self.count), np.flatnonzero(among)[cKDTree(keys[among]).query(keys)[1]])


def _part_colours(thing: Reading, lined: list[tuple[Paint, int]], strokes: list[Floats]) -> Ints:
    """(parts,): the colour number that over half of each part's ink has. An unseen part takes its twin's."""
    parts = thing.recipes[0].parts
    if not lined:
        return np.full(len(parts), _NONE)
    votes = np.zeros((max(number for _, number in lined) + 1, len(parts)))
    np.add.at(votes, [number for _, number in lined], ink_by_part(thing, [paint.line for paint, _ in lined]))
    sizes = np.array([np.ptp(part.bounds, axis=0) for part in parts])
    twins, whole = np.abs(sizes[:, None] - sizes).max(axis=2) < 1e-6, ink_by_part(thing, strokes).sum(axis=0)
    votes, whole = np.where(whole > 0, votes, votes @ twins), np.where(whole > 0, whole, whole @ twins)
    return np.where(votes.max(axis=0) > whole / 2, votes.argmax(axis=0), _NONE)
