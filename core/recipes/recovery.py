"""Give each closed thing of a reading a recipe that is ready to describe and to edit."""

from dataclasses import replace

import numpy as np

from ..camera.upright import own_axes
from ..geometry.graphs import edge_keys
from ..geometry.loops import Loops
from ..geometry.vectors import affine, length, transformed
from ..meshing.objects import split_assemblies
from ..model import Floats, Reading, Recipe
from ..scene.form import UP, Form, prism_rings
from ..scene.part import Part
from .slicing import parts_by_slicing, recipe_length

_SQUARE = 1e-4  # a cosine: a pose whose axes are farther from square is sheared
_Y_UP = np.array([(1.0, 0, 0), (0, 0, 1), (0, -1, 0)])  # from width, depth and height to a scene's axes


def with_recipes(reading: Reading) -> Reading:
    """The reading with a recipe for each closed thing. A thing that no parts make is one fixed part.

    The reading must be a drawing's, and lie where it was solved. One without cameras or polygons stays as it is.
    """
    if not reading.cameras or not reading.polygons:
        return reading
    labels = reading.assemblies if len(reading.assemblies) else np.arange(reading.vertex_objects.max() + 1)
    things = zip(split_assemblies(reading), np.unique(labels, return_index=True)[1].tolist())
    recipes = [replace(_recipe_of(thing), object=first) for thing, first in things if _is_closed(thing)]
    return replace(reading, recipes=tuple(recipes))


def _is_closed(thing: Reading) -> bool:
    """True if each edge of a thing has two polygons. Its `closed` flag alone is that of the whole page."""
    sides = edge_keys(Loops(thing.polygons).sides) if thing.polygons else np.zeros(1)
    return thing.closed or bool((np.unique(sides, return_counts=True)[1] == 2).all())


def _recipe_of(thing: Reading) -> Recipe:
    """A thing's own recipe, squared; or else one found by slicing it; or else one fixed part."""
    if thing.recipes and len(thing.recipes[0].axes):
        return thing.recipes[0]
    axes = own_axes(thing, thing.up if len(thing.up) else np.eye(3)[UP])
    known = align_recipe(thing.recipes[0], axes) if thing.recipes else None
    # Views are solved by cutting down their hull, which is seldom how one would tell the solid.
    if known and not (thing.square_on and any(part.cut for part in known.parts)):
        return known
    points = thing.vertices @ (_Y_UP @ axes).T
    middle, size = (points.min(axis=0) + points.max(axis=0)) / 2, float(length(np.ptp(points, axis=0)))
    pose = affine(size * (_Y_UP @ axes).T, middle @ _Y_UP @ axes)
    points = transformed(np.linalg.inv(pose), thing.vertices)
    parts = parts_by_slicing(points, thing.polygons) if not len(thing.assemblies) else None
    if known and not (parts and recipe_length(parts) < recipe_length(known.parts) * 2):
        return known
    whole = Part(Form(), prism_rings(np.array([points.min(axis=0), points.max(axis=0)]), UP), fixed=True)
    return Recipe(parts or (whole,), pose, axes=_Y_UP.T)


def align_recipe(recipe: Recipe, axes: Floats) -> Recipe | None:
    """The recipe with one scale in its pose, and with its axes nearest to these rows (3, 3). None if it is sheared."""
    linear = recipe.pose[:3, :3]
    scales = length(linear.T)
    if not scales.all() or np.abs((linear / scales).T @ (linear / scales) - np.eye(3)).max() > _SQUARE:
        return None
    stretch, own, cosines = scales / scales.mean(), np.zeros((3, 3)), axes @ (linear / scales)
    for row in (2, 0, 1):
        column = (np.abs(cosines[row]) - 2 * own.any(axis=0)).argmax()
        own[row, column] = np.copysign(1, cosines[row, column])
    return replace(
        recipe,
        parts=tuple(part.scaled(stretch, np.zeros(3)) for part in recipe.parts),
        pose=affine(linear / stretch, recipe.pose[:3, 3]),
        axes=own,
        details=tuple((outline * stretch, depth) for outline, depth in recipe.details),
    )
