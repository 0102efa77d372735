"""Build a thing anew from its changed recipe."""

from dataclasses import replace
from functools import partial

import numpy as np

from ..camera.reversal import inside_out, with_camera
from ..errors import InputError
from ..geometry.spaces import map_reading, transform_reading
from ..geometry.vectors import transformed
from ..meshing.inlays import Inlays
from ..meshing.likeness import like_polygons
from ..model import Floats, Reading, Recipe
from ..outlines.sweeps import with_segments
from ..scene.faces import joined_reading, reading_facing, separate_reading
from ..scene.part import Parts


def rebuild_thing(thing: Reading, recipe: Recipe, segments: int) -> Reading:
    """The one thing of a reading, as another recipe with the same pose makes it. Details and colours carry over.

    Raises `InputError` if the parts meet in a way that leaves no clean faces.
    """
    if recipe.parts[0].fixed:
        return replace(map_reading(thing, partial(_stretch, thing.recipes[0], recipe)), recipes=(recipe,))
    parts = tuple(each.chamfered(each.chamfer) if each.chamfer else each for each in _cuts_last(recipe.parts))
    parts = tuple(with_segments(each, segments) for each in parts)
    build = separate_reading if len(thing.assemblies) else joined_reading
    if not (made := build(parts, partial(reading_facing, segments=segments))):
        raise InputError("These parts leave no clean solid. Try a slightly different value")
    made = transform_reading(_with_inlays(made, recipe), recipe.pose)
    made = inside_out(made) if np.linalg.det(recipe.pose) < 0 else made
    cameras = thing.cameras[:1] * len(made.assemblies)
    made = replace(made, recipes=(recipe,), up=thing.up, square_on=thing.square_on, cameras=cameras)
    return with_camera(_coloured_like(made, thing), thing.cameras[0])


def _stretch(old: Recipe, new: Recipe, points: Floats) -> Floats:
    """Points (n, 3) of a reading that is one mesh, from the bounds that it had to those that it has."""
    (low, high), (new_low, new_high) = old.parts[0].bounds, new.parts[0].bounds
    own = transformed(np.linalg.inv(old.pose), points)
    return transformed(new.pose, new_low + (own - low) * (new_high - new_low) / (high - low))


def _cuts_last(parts: Parts) -> Parts:
    """The parts, with each cut that meets no part before it moved to the end.

    Such a cut was switched from added, and is meant for the parts after it.
    """

    def is_early(number: int) -> bool:
        (low, high), before = parts[number].bounds, [each.copy_bounds for each in parts[:number] if not each.cut]
        return parts[number].cut and not any(((it[:, 0] < high) & (it[:, 1] > low)).all(axis=1).any() for it in before)

    return tuple(parts[number] for number in sorted(range(len(parts)), key=is_early))


def _with_inlays(made: Reading, recipe: Recipe) -> Reading:
    """The reading with the recipe's details laid in. One that lies on no flat face is left out."""
    if not recipe.details or len(made.assemblies):
        return made
    inlays = Inlays(made)
    for outline, depth in recipe.details:
        for face, own in inlays.faces_through(outline):
            if inlays.add(face, own, depth):
                break
    return inlays.built() or made


def _coloured_like(made: Reading, thing: Reading) -> Reading:
    """The new reading, with each face in the colour of the most like polygon of the old `thing`."""
    if not len(thing.face_colours):
        return made
    ours, theirs = (transformed(np.linalg.inv(each.recipes[0].pose), each.vertices) for each in (made, thing))
    nearest = like_polygons(ours, made.polygons, theirs, thing.polygons)
    colours = np.full((len(made.faces), 3), np.nan)
    colours[made.polygon_faces] = thing.face_colours[thing.polygon_faces[nearest]]
    return replace(made, face_colours=colours)
