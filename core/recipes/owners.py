"""Which part of a recipe a spot on the solid, or a stroke of its drawing, belongs to."""

from dataclasses import replace

import numpy as np
from scipy.spatial import cKDTree

from ..geometry.segments import foot, point_along
from ..geometry.spaces import reading_moved
from ..geometry.surface_samples import surface_samples
from ..geometry.vectors import UnitSpace, transformed
from ..ink.samples import sample_strokes
from ..model import Floats, Ints, Reading, Recipe
from ..scene.booleans import boolean_mesh
from ..score.rendering import render

_SEGMENTS = 24  # chords to a circle, in the mesh that is sampled
_SAMPLES = 40_000  # points on the surface, of which the nearest names the owner
_STEP = 0.01  # of the thing's size, between the samples of a line
_ALONG = 0.035  # of the thing's size, within which ink runs along an edge


def owners_at(recipe: Recipe, points: Floats) -> Ints:
    """(k,): the part whose share of the surface is nearest to each point (k, 3) of the reading."""
    if len(recipe.parts) == 1:
        return np.zeros(len(points), int)
    mesh = boolean_mesh(recipe.parts, _SEGMENTS)
    spots, triangles, _ = surface_samples(mesh.points[mesh.triangles], _SAMPLES)
    return mesh.owners[triangles[cKDTree(spots).query(transformed(np.linalg.inv(recipe.pose), points))[1]]]


def ink_by_part(thing: Reading, lines: list[Floats]) -> Floats:
    """(lines, parts): the length of each polyline (k, 2) on the paper that runs along each part of one thing.

    Lengths are shares of the thing's size. Its recipe must be ready.
    """
    recipe, space = thing.recipes[0], UnitSpace.around(thing.on_paper)
    drawn = render(reading_moved(replace(thing, cameras=thing.cameras[:1]), space.inverse), _STEP, faceted=True)
    shown, found = ~drawn.samples.hidden, np.zeros((len(lines), len(recipe.parts)))
    spots, edges = drawn.samples.points[shown], drawn.edges[shown]
    if not len(spots):
        return found
    owners = owners_at(recipe, point_along(thing.vertices[edges], foot(spots, drawn.seen[edges, :2])[0]))
    tree = cKDTree(spots)
    for row, line in zip(found, lines):
        ink = sample_strokes([space.enter(line)], [False], _STEP)
        gaps, nearest = tree.query(ink.points)
        row += np.bincount(owners[nearest], ink.lengths * (gaps < _ALONG), len(row))
    return found
