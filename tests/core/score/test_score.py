"""The one score, on solids that are handed to it."""

from dataclasses import replace

import numpy as np
import pytest
from generators import doodles, shapes
from generators.figures import in_unit_space, visible_lines
from linelift.core import Camera, Settings, solve_wireframe
from linelift.core.ink.ink import Strokes
from linelift.core.score.candidate import Candidate, Score
from linelift.core.score.rendering import render


def placed(shape):
    seen = shape.seen_from()
    return replace(seen, points=in_unit_space(seen.points))


def solid(shape):
    return replace(solve_wireframe(shape.points, shape.edges).readings[0], cameras=(Camera(),))


def strokes(shape):
    return list(shape.points[shape.edges][..., :2])


def score(shape, lines):
    return Score(Candidate(solid(shape), 0.002, 0), Strokes(lines, [False] * len(lines), 0), Settings())


BLOCK = placed(shapes.l_block())
SHOWN = strokes(visible_lines(BLOCK))
FRONT = BLOCK.points[[0, 1, 2, 5], :2]


def total(lines):
    return np.linalg.norm(np.diff(lines, axis=1), axis=2).sum()


def test_a_rendering_tells_hidden_lines_from_those_that_show():
    samples = render(solid(BLOCK), 0.002).samples
    assert samples.lengths.sum() == pytest.approx(total(strokes(BLOCK)))
    assert samples.lengths[~samples.hidden].sum() == pytest.approx(total(SHOWN), abs=0.01)


def test_a_round_face_is_drawn_by_its_silhouettes_and_not_its_facets():
    can = placed(shapes.lathe([(0, 0), (1, 0), (1, 2), (0, 2)]))
    samples = render(solid(can), 0.002).samples
    height = np.linalg.norm(can.points[0, :2] - can.points[24, :2])
    assert samples.lengths.sum() == pytest.approx(total(strokes(can)) + 2 * height)


@pytest.mark.parametrize("transparent", [False, True])
def test_a_solid_explains_its_own_picture_with_or_without_hidden_lines(transparent):
    fit = score(BLOCK, strokes(BLOCK) if transparent else SHOWN).fit
    assert fit.cost < 0.05 and fit.transparent == transparent


def test_decoration_costs_less_than_the_same_ink_beside_the_solid():
    figure = doodles.on_face(FRONT, (0.1, 0.15), (0.3, 0.15), (0.3, 0.4), (0.1, 0.4), (0.1, 0.15))
    plain, on_it, beside = (score(BLOCK, SHOWN + more).fit for more in ([], [figure], [figure - (0, 0.4)]))
    assert plain.cost < on_it.cost < beside.cost
    assert len(on_it.decoration.points) > len(on_it.stray.points) == 0
    assert len(beside.stray.points) > len(beside.decoration.points) == 0


def test_an_edge_without_ink_is_undrawn():
    longest, *others = sorted(SHOWN, key=lambda line: -total([line]))
    found = score(BLOCK, others)
    assert found.fit.undrawn.lengths.sum() == pytest.approx(total([longest]), rel=0.15) and not found.sound


def test_a_box_does_not_pass_for_a_house():
    house = doodles.gabled_house().seen_from()
    space = np.ptp(house.points) / np.ptp(in_unit_space(house.points))
    box = shapes.box(2, 2.6, 2.1).seen_from()
    house, box = (replace(each, points=each.points / space) for each in (house, box))
    lines = strokes(visible_lines(house))
    assert score(house, lines).sound and not score(box, lines).plausible


def test_of_two_solids_with_one_picture_the_square_one_costs_less():
    sheared = replace(BLOCK, points=BLOCK.points + BLOCK.points[:, :1] * (0, 0, 0.6))
    assert score(sheared, SHOWN).fit.cost == pytest.approx(score(BLOCK, SHOWN).fit.cost, abs=0.01)
    assert score(sheared, SHOWN).cost > score(BLOCK, SHOWN).cost + 0.3
