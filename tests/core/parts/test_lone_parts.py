"""Whole parts, fitted to the ink with no use of its junctions."""

import checks
import numpy as np
import pytest
from generators import shapes
from generators.figures import ignore, outlines, visible_lines
from generators.hand import traced
from linelift.core import Camera
from linelift.core.geometry.vectors import UnitSpace
from linelift.core.ink.ink import Strokes
from linelift.core.parts.lone import fit_lone_parts
from linelift.core.parts.starts import starts
from linelift.core.scene.faces import reading_of

SQUARE = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])


def best_fit(strokes, projection="auto"):
    """The reading, and its volume in the strokes' units."""
    space = UnitSpace.around(np.vstack(strokes))
    ink = Strokes([space.enter(each) for each in strokes], [False] * len(strokes), 0)
    reading = min(fit_lone_parts(ink, projection, ignore), key=lambda each: each.fit.costs[0]).reading(32)
    return reading, checks.solid_volume(reading) * space.size**3


@pytest.mark.parametrize("start", starts(16))
def test_every_start_is_a_closed_solid(start):
    assert checks.solid_volume(reading_of((start.part,), 16, np.eye(3))) > 0.05


@pytest.mark.parametrize("top", [1, 0.5, 0], ids=["box", "tapered", "pyramid"])
def test_an_extrusion_keeps_a_clear_slope_though_no_lines_meet(top):
    shape = shapes.hull(np.unique(np.vstack([np.c_[SQUARE, [0] * 4], np.c_[top * SQUARE, [1.8] * 4]]), axis=0))
    lines = visible_lines(shape.seen_from())
    gappy = [np.linspace(*line, 15)[1:-1] for line in lines.points[lines.edges][..., :2]]
    assert best_fit(traced(gappy))[1] == pytest.approx(shape.volume, rel=0.15)


@pytest.mark.parametrize(
    "profile",
    [
        [(0, 0), (1, 0), (1, 2), (0, 2)],
        [(0, 0), (0.6, 0), (1, 1.6), (0, 1.6)],
    ],
    ids=["upright", "widening"],
)
def test_a_revolution_has_its_volume(profile):
    shape = shapes.lathe(profile, 48)
    assert best_fit(traced(outlines(shape.seen_from(), False)))[1] == pytest.approx(shape.volume, rel=0.12)


def test_a_second_rim_makes_a_revolution_hollow():
    cup = shapes.lathe([(0, 0), (0.8, 0), (1, 1.6), (0.8, 1.6), (0.75, 1.25), (0, 1.25)], 48)
    assert best_fit(traced(outlines(cup.seen_from(tilt=35), False)))[1] == pytest.approx(cup.volume, rel=0.12)


@pytest.mark.parametrize("camera", [Camera(), Camera(convergence=0.2)], ids=lambda each: each.projection)
def test_the_camera_is_fitted_along_with_the_part(camera):
    box = shapes.box().seen_from()
    lines = visible_lines(shapes.Shape(camera.project(box.points), box.edges, 0))
    assert best_fit(list(lines.points[lines.edges][..., :2]))[0].camera.projection == camera.projection
