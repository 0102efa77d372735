from itertools import pairwise

import checks
import numpy as np
import pytest
from generators import doodles, hand, shapes
from linelift.core import solve_strokes
from linelift.core.geometry.vectors import UnitSpace
from linelift.core.ink.ink import Strokes
from linelift.core.ink.roughness import lumpiness


def roughness(strokes):
    space = UnitSpace.around(np.vstack(strokes))
    return Strokes([space.enter(each) for each in strokes], [False] * len(strokes), 0).roughness


def test_a_rougher_hand_measures_rougher():
    steady, loose, rough = (
        roughness(hand.sketch(shapes.l_block().seen_from(), each, 0)) for each in hand.HANDS.values()
    )
    assert steady < loose < rough


def test_a_lumpy_loop_is_rough_though_it_has_no_junction():
    ring = shapes.ring(200) * (1, 0.4)
    assert roughness(doodles.doodle("cylinder", 0)[:1]) > 2 * roughness([ring])


def test_the_overlap_of_a_lone_loop_is_no_roughness():
    angles = np.linspace(0, 2.1 * np.pi, 200)
    assert roughness([np.column_stack([np.cos(angles), np.sin(angles)])]) < 0.006


def test_corners_within_a_stroke_are_no_roughness():
    stairs = np.cumsum([(1.0, 0), (0, 0.8)] * 4, axis=0)
    assert lumpiness([stairs / 5]) < 0.001


def test_a_precise_drawing_of_600_lines_keeps_its_short_ones():
    stairs = shapes.stairs(99).seen_from()
    reading = solve_strokes(list(stairs.points[stairs.edges][..., :2])).readings[0]
    assert len(stairs.edges) == 600 and checks.solid_volume(reading) == pytest.approx(stairs.volume, rel=0.01)


def test_teeth_are_no_dashes():
    corners = [(-0.45 + 0.05 * (step // 2), 0.05 * ((step + 1) // 2 % 2)) for step in range(38)]
    strokes = [np.array(pair) + 1e-3 * (-1) ** number for number, pair in enumerate(pairwise(corners))]
    assert not Strokes(strokes, [False] * len(strokes), 0.0).samples.hidden.any()
