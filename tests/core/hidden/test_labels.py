"""Line labels and neighbourhoods."""

import numpy as np
import pytest
from generators import figures, fronts, shapes
from linelift.core.hidden import zones
from linelift.core.hidden.frontal import read_frontal
from linelift.core.hidden.labels import CONCAVE, CONVEX
from linelift.core.ink.amendments import joined_up

AWAY = [(0, True), (1, True), (2, True)]


def picture(shape):
    lines = figures.visible_lines(shape)
    return joined_up(figures.figure(lines.points, lines.edges).drawing)


@pytest.mark.parametrize(
    ("shape", "convex", "concave", "tees"),
    [
        (shapes.box().seen_from(), 3, 0, 0),
        (shapes.l_block().seen_from(-32), 6, 1, 0),
        (shapes.l_block().seen_from(), 4, 0, 1),
    ],
)
def test_labels(shape, convex, concave, tees):
    frontal = read_frontal(picture(shape))
    assert ((frontal.labels == CONVEX).sum(), (frontal.labels == CONCAVE).sum()) == (convex, concave)
    assert (len(frontal.vanishing), frontal.oddities) == (tees, 0)


@pytest.mark.parametrize(("concave", "full"), [(0, 1), (1, 3), (2, 5), (3, 7)])
def test_a_cubic_corners_labels_fix_how_many_zones_are_full(concave, full):
    possible = []
    for filling in range(256):
        known = np.where(filling >> np.arange(8) & 1, zones.FULL, zones.EMPTY)
        creases = [(known[zones.around(way)] == zones.FULL).sum() for way in AWAY]
        if zones.at_cubic_corner(known, AWAY).all() and creases.count(3) == concave:
            possible.append(filling.bit_count())
    assert set(possible) == {full}


def test_an_edge_cannot_be_convex_at_one_end_and_concave_at_the_other():
    def ends(start, end, exact):
        return zones.across_edge(
            zones.beside_edge((0, True), start, exact), zones.beside_edge((0, False), end, exact), (0, True)
        )

    convex, concave = [0, 0, 0, 1], [0, 1, 1, 1]
    assert ends(convex, convex, True).all() and not ends(convex, concave, True).all()
    assert ends(convex, concave, False).all()  # slanted faces may pass through those zones
    cubic, slanted = zones.beside_edge((0, True), concave, True), zones.beside_edge((0, False), convex, False)
    assert zones.across_edge(slanted, cubic, (0, False)).all()


VIEWS = [(32, 24), (118, 31), (206, 38), (301, 27)]


@pytest.mark.parametrize("view", VIEWS)
def test_matching_keeps_the_back_of_a_wedge(view):
    wedge = shapes.everyday_solids()["wedge"]
    assert fronts.searched(wedge, *view, True)[0] and fronts.searched(wedge, *view, False)[0]


def test_matching_removes_hypotheses_only_when_it_is_on():
    on, off = (fronts.searched(shapes.table(), *VIEWS[0], matching)[1].tally for matching in (True, False))
    assert on["neighbourhoods"] > off["neighbourhoods"] == 0
