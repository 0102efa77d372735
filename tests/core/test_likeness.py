"""`is_like` judges the solids in other tests, so it must tell wrong ones from right ones."""

from dataclasses import replace

import numpy as np
import pytest
from generators import pictures
from generators.props import PROPS, block, rod, tapered, turned
from linelift.core import Face, Reading


def as_reading(solid):
    """In the coordinates of a drawing of it, with a face for each triangle."""
    points, triangles, curved = pictures.triangle_mesh(solid)
    polygons = list(map(tuple, triangles.tolist()))
    faces = [Face((each,), "other" if bent else "plane") for each, bent in zip(polygons, curved)]
    vertices, new = 7 * points @ pictures.view("orthographic")[0].T + 3, np.full(len(points), -1)
    return Reading(vertices, polygons, faces, np.arange(len(faces)), np.zeros((0, 2), int), new, new + 1, True)


WRONG = {
    "ten times too tall": ("table", lambda: PROPS["table"]().scale((1, 1, 10))),
    "half as deep": ("table", lambda: PROPS["table"]().scale((1, 0.5, 1))),
    "a leg short": ("table", lambda: PROPS["table"]() - block(1, 1, -1, 1.5, (1.25, 0.75))),
    "a pyramid for the dome": ("observatory", lambda: block(2.6, 2.6, 0, 1.2) + tapered(2, 2, 0, 0, 1.2, 2.2)),
    "a cone for the dome": ("observatory", lambda: block(2.6, 2.6, 0, 1.2) + turned((1, 1.2), (0, 2.2))),
    "no recess": ("fireplace", lambda: block(2.4, 1, 0, 1.8) + block(2.8, 1.3, 1.8, 2.05)),
    "no chimney": ("house with a chimney", lambda: block(3, 2, 0, 1.4) + tapered(3, 2, 3, 0, 1.4, 2.3)),
    "a square chimney": ("factory", lambda: block(3, 2, 0, 1.2) + block(0.55, 0.55, 1.2, 3, (0.8, 0.3))),
    "the chimney elsewhere": ("factory", lambda: block(3, 2, 0, 1.2) + rod(0.3, 1.2, 3)),
}


@pytest.mark.parametrize("fault", WRONG)
def test_a_wrong_solid_is_rejected(fault):
    name, make = WRONG[fault]
    wrong = make()
    assert pictures.is_like(as_reading(wrong), wrong)
    assert not pictures.is_like(as_reading(wrong), PROPS[name]())


@pytest.mark.parametrize("name", ["table", "observatory", "fireplace", "house with a chimney", "factory", "mushroom"])
def test_the_right_solid_passes_though_turned_and_a_little_stretched(name):
    solid = PROPS[name]()
    assert pictures.is_like(as_reading(solid.scale((1.1, 0.95, 1)).rotate((0, 0, 90))), solid)


def test_a_round_face_that_is_made_of_flat_ones_is_rejected():
    reading = as_reading(PROPS["factory"]())
    faceted = replace(reading, faces=[Face(each.loops) for each in reading.faces])
    assert not pictures.is_like(faceted, PROPS["factory"]())
