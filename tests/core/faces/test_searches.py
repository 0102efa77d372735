"""Faces from a drawing alone: the default, and Liu and Tang's two searches."""

from functools import partial

import numpy as np
import pytest
from generators import figures, shapes
from generators.figures import as_sets, ignore, line_graph
from linelift.core import Settings, solve_drawing
from linelift.core.camera.directions import collinear_classes
from linelift.core.faces.annealing import anneal
from linelift.core.faces.drawing_faces import find_drawing_faces
from linelift.core.faces.exchange import best_exchanges, exchanges
from linelift.core.faces.genetic import crossover, evolve, mutated
from linelift.core.faces.potential_faces import FaceSpace, maximum_ranks, searched_faces

FINDERS = {
    "auto": find_drawing_faces,
    "genetic": partial(searched_faces, evolve),
    "annealing": partial(searched_faces, anneal),
}
SHAPES = {
    "stairs": shapes.stairs(5),
    "desk with a hole": shapes.desk(2),
    "octahedron": shapes.hull(np.vstack([np.eye(3), -np.eye(3)])),
    "dodecahedron": shapes.dodecahedron(),
}


@pytest.mark.parametrize("method", FINDERS)
@pytest.mark.parametrize("name", SHAPES)
def test_first_answer_is_the_solids_faces(name, method):
    shape = SHAPES[name].seen_from()
    found = next(FINDERS[method](line_graph(shape), Settings(), False, ignore))
    assert as_sets(found) == as_sets(figures.true_loops(shape))


@pytest.mark.parametrize("method", FINDERS)
def test_three_sheets_on_one_edge(method):
    walls = [(0, k, k + 1, 1) for k in (2, 4, 6)]
    points = np.array([(*spot, z) for spot in [(0, 0), *shapes.ring(3)] for z in (0, 1)])
    edges = np.array([(0, 1), *(side for _, a, b, _ in walls for side in ((0, a), (a, b), (b, 1)))])
    graph = line_graph(shapes.Shape(points, edges, 0).seen_from())
    assert as_sets(next(FINDERS[method](graph, Settings(), True, ignore))) == as_sets(walls)


def test_ranks_follow_degrees_and_smooth_chains():
    # A long side cut in three, with a rung at each cut: its middle part could bound more faces than its degrees say.
    points = np.array([(x, y, 0.0) for y in (0, 1) for x in range(4)])
    edges = np.array([(0, 1), (1, 2), (2, 3), (4, 5), (5, 6), (6, 7), (0, 4), (1, 5), (2, 6), (3, 7)])
    graph = line_graph(shapes.Shape(points, edges, 0))
    assert maximum_ranks(graph, list(range(10))) == [1, 2, 1, 1, 2, 1, 1, 2, 2, 1]
    graph = line_graph(shapes.Shape(np.vstack([points, (0, -1, 0), (3, -1, 0)]), np.vstack([edges, (0, 8), (3, 9)]), 0))
    assert maximum_ranks(graph, collinear_classes(graph.drawing, graph.classes).tolist())[:3] == [2, 3, 2]


def test_faces_that_share_a_corner_cannot_coexist():
    space = FaceSpace(line_graph(shapes.box().seen_from()), True, 0)
    floor, wall, skew = map(space.face, [(0, 1, 2, 3), (0, 1, 5, 4), (0, 1, 2, 6, 7, 4)])
    assert space.repaired([floor, wall, skew, floor]).faces == [floor, wall]
    assert space.repaired([skew, floor]).faces == [skew]


def test_mutation_and_crossover_keep_chromosomes_legal():
    space = FaceSpace(line_graph(shapes.desk(3).seen_from()), True, 1)
    one, other = space.extended(()), space.extended(())
    for child in (*crossover(space, one, other), mutated(space, one, 0.5)):
        uses = np.bincount([edge for face in child.faces for edge in face.edges])
        assert uses.max() == 2 and uses.sum() == child.fitness
    assert mutated(space, one, 0) is one


@pytest.mark.parametrize("search", [evolve, anneal])
def test_the_seed_decides_the_path(search):
    graph = line_graph(shapes.stairs(3).seen_from())

    def order(seed):
        return [face.loop for face in search(FaceSpace(graph, True, seed), Settings(), ignore)[0].faces]

    assert order(1) == order(1) != order(2)


def test_exchange_untwists_two_faces_that_meet_twice():
    cells = np.ones((3, 2, 2), bool)
    cells[1, 0, 1] = False  # a notch, so the top and the front share two edges
    shape = shapes.blocks(cells).seen_from()
    graph, true = line_graph(shape), figures.true_loops(shape)
    one, other = [loop for loop in true if len(loop) == 8]
    _, _, *twisted = next(exchanges([one, other]))
    assert as_sets(twisted) != as_sets([one, other])
    assert as_sets(next(best_exchanges(graph, [loop for loop in true if len(loop) < 8] + twisted))) == as_sets(true)


@pytest.mark.parametrize("method", ["genetic", "annealing"])
def test_a_face_that_is_seen_edge_on_does_not_stall_the_search(method):
    points, edges = [(0, 0), (1, 0), (2.5, 0), (0.8, 1)], [(0, 1), (1, 2), (0, 2), (0, 3), (1, 3), (2, 3)]
    assert solve_drawing(points, edges, Settings(faces=method)).readings[0].faces


def test_two_faces_may_share_a_smooth_curve():
    arc = shapes.ring(32)[:9]
    points = np.array([(*spot, z) for z in (0, 1) for spot in (*arc, (0, 0))])
    rims = [(k + level, (k + 1) % 10 + level) for level in (0, 10) for k in range(10)]
    quadrant = shapes.Shape(points, np.array([*rims, (0, 10), (8, 18), (9, 19)]), 0)
    space = FaceSpace(line_graph(quadrant.seen_from()), True, 0)
    floor, wall = space.face(tuple(range(10))), space.face((*range(9), *range(18, 9, -1)))
    assert space.repaired([floor, wall]).faces == [floor, wall]


@pytest.mark.parametrize("search", [evolve, anneal])
def test_the_searches_succeed_where_one_local_search_fails(search):
    graph = line_graph(shapes.desk(6).seen_from())
    spaces, most = [FaceSpace(graph, True, seed) for seed in range(5)], 2 * len(graph.classes)
    assert sum(space.extended(()).fitness == most for space in spaces) < 3
    assert all(max(each.fitness for each in search(space, Settings(), ignore)) == most for space in spaces)
