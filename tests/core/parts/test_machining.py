"""Holes and pins on a finished body."""

from dataclasses import replace

import numpy as np
from linelift.core.geometry.vectors import affine
from linelift.core.model import Camera
from linelift.core.parts.machining import machined
from linelift.core.scene.meshes import Booleans


def drum(booleans):
    return booleans.cylinder(affine(np.diag([2, 2, 1])), 12)


def test_a_drilled_wall_is_one_cylinder():
    booleans = Booleans()
    tube = booleans.reading(drum(booleans) - booleans.cylinder(affine(np.diag([1, 1, 3]), np.array([0, 0, -1])), 12))
    kinds = sorted((face.surface, len(face.loops)) for face in tube.faces)
    assert tube.closed and kinds == [("cylinder", 2)] * 2 + [("plane", 2)] * 2


def test_a_body_that_is_no_solid_is_passed_over():
    booleans = Booleans()
    body = booleans.reading(drum(booleans))
    torn = replace(body, polygons=[body.polygons[0][::-1], *body.polygons[1:]])
    assert [len(list(machined(each, Camera(), [], 12, 1.0))) for each in (body, torn)] == [1, 0]
