"""Wire to Solid through the public API."""

from itertools import combinations

import checks
import numpy as np
import pytest
from generators import shapes
from generators.shapes import Shape, box, outline, prism, ring
from hypothesis import given
from hypothesis import strategies as st
from linelift.core import Settings, solve_wireframe
from linelift.core.model import sides
from scipy.spatial import ConvexHull
from scipy.spatial.transform import Rotation

SQUARE = [(0, 0), (4, 0), (4, 4), (0, 4)]


def icosphere():
    points = shapes.icosahedron().points
    for _ in range(2):
        points = np.vstack([points, points[shapes.hull(points).edges].mean(axis=1)])
        points /= np.linalg.norm(points, axis=1, keepdims=True)
    return shapes.hull(points)


def island_in_a_pocket():
    cells = np.ones((7, 7, 3), bool)
    cells[1:6, 1:6, 2] = False
    cells[3, 3, 2] = True
    return shapes.blocks(cells)


def square_tunnel_ring():
    """A frame whose mitres make loops round its waist, which are not faces."""
    rings = [np.column_stack([ring(4, r), np.full(4, z)]) for r, z in ((2, 0), (2, 1), (1, 1), (1, 0))]
    return Shape(np.vstack(rings), shapes.grid_surface(np.array(rings), True), 6)


def with_cavity():
    inner = box(0.5, 0.5, 0.5).moved((0.4, 0.4, 0.2))
    return Shape((box() + inner).points, (box() + inner).edges, box().volume - inner.volume)


FLAT_FACED = {
    "box": box(),
    "l block": shapes.l_block(),
    "dodecahedron": shapes.dodecahedron(),
    "pyramid of 40 sides": shapes.hull([*np.pad(ring(40), ((0, 0), (0, 1))), (0, 0, 1)]),
    "plate with holes": shapes.perforated_plate(3),
    "island in a pocket": island_in_a_pocket(),
    "mitred frame": square_tunnel_ring(),
    "desk": shapes.desk(2),
    "two bodies": box() + shapes.l_block().moved((5, 0, 0)),
    "cavity": with_cavity(),
}
ROUND = {
    "cylinder": (shapes.lathe([(0, 0), (1, 0), (1, 2), (0, 2)]), {"cylinder": 1, "plane": 2}),
    "frustum": (shapes.lathe([(0, 0), (1, 0), (0.5, 2), (0, 2)]), {"cone": 1, "plane": 2}),
    "tube": (shapes.lathe([(0.6, 0), (1, 0), (1, 2), (0.6, 2)]), {"cylinder": 2, "plane": 2}),
    "stepped shaft": (shapes.lathe([(0, 0), (1, 0), (1, 1), (0.5, 1), (0.5, 3), (0, 3)]), {"cylinder": 2, "plane": 3}),
    "bored plate": (
        prism(SQUARE, 1, [ring(24, 0.6, (1, 1)), ring(24, 0.5, (3, 3))], True),
        {"cylinder": 2, "plane": 6},
    ),
}


def solved(shape, **settings):
    return solve_wireframe(shape.points, shape.edges, Settings(**settings))


def soup(shape, jitter=0.0):
    """Every line by itself."""
    ends = shape.points[shape.edges].reshape(-1, 3)
    ends = ends + np.random.default_rng(0).uniform(-jitter, jitter, ends.shape)
    return Shape(ends, np.arange(len(ends)).reshape(-1, 2), shape.volume)


def from_loops(points, loops):
    return Shape(np.array(points, float), np.unique(np.sort([s for loop in loops for s in sides(loop)]), axis=0), 0)


def face_sets(reading):
    return {frozenset(reading.sources[face.vertices()].tolist()) for face in reading.faces}


def surfaces(reading):
    return {name: [face.surface for face in reading.faces].count(name) for name in {f.surface for f in reading.faces}}


@pytest.mark.parametrize("method", ["auto", "projection"])
@pytest.mark.parametrize("name", FLAT_FACED)
def test_flat_faced_solids(name, method):
    result = solved(FLAT_FACED[name], faces=method)
    assert result.status == "ok"
    assert checks.solid_volume(result.readings[0]) == pytest.approx(FLAT_FACED[name].volume)


@given(st.sampled_from([*FLAT_FACED.values(), ROUND["tube"][0]]), st.integers(0, 999), st.floats(-6, 6))
def test_moving_scaling_and_reordering_change_nothing(shape, seed, magnitude):
    scale, random = 10.0**magnitude, np.random.default_rng(seed)
    points = (Rotation.random(random_state=seed).apply(shape.points) + random.normal(0, 1e3, 3)) * scale
    reading, plain = solve_wireframe(*checks.shuffled(points, shape.edges, seed)).readings[0], solved(shape).readings[0]
    assert checks.solid_volume(reading) / scale**3 == pytest.approx(shape.volume)
    assert sorted(len(face.vertices()) for face in reading.faces) == sorted(len(f.vertices()) for f in plain.faces)


def test_concave_six_edge_l():
    reading = solved(outline(shapes.L_PROFILE)).readings[0]
    assert len(reading.polygons) == 1
    assert checks.area_vector(reading.vertices[list(reading.polygons[0])]) == pytest.approx([0, 0, 4.44])


def test_shuffled_icosphere():
    sphere = icosphere()
    points, edges = checks.shuffled(sphere.points, sphere.edges, 1)
    reading = solve_wireframe(points, edges).readings[0]
    assert face_sets(reading) == set(map(frozenset, ConvexHull(points).simplices.tolist()))
    assert checks.solid_volume(reading) == pytest.approx(sphere.volume)


def test_flat_net_of_triangles_quads_and_an_octagon():
    points = np.pad(np.vstack([ring(8), ring(8, 2)]), ((0, 0), (0, 1)))
    quads = [(k, k + 8, (k + 1) % 8 + 8, (k + 1) % 8) for k in range(8)]
    cells = [tuple(range(8)), *quads[:4], *(half for a, b, c, d in quads[4:] for half in ((a, b, c), (a, c, d)))]
    result = solved(from_loops(points, cells))
    assert result.status == "ok"
    assert face_sets(result.readings[0]) == set(map(frozenset, cells))


def test_nested_squares_inner_first():
    reading = solved(outline(ring(4, 1)) + outline(ring(4, 2))).readings[0]
    assert [len(face.loops) for face in reading.faces] == [2] and checks.area(reading) == pytest.approx(6)


def test_rounded_rectangle_with_gaps():
    arc, corners = ring(32, 0.3), [(1, 0.5), (-1, 0.5), (-1, -0.5), (1, -0.5)]
    border = np.vstack([np.roll(arc, -8 * k, axis=0)[:9] + corner for k, corner in enumerate(corners)])
    lines = soup(outline(border))
    lines.points[::2, :2] += 1e-5 / 2**0.5
    result = solved(lines)
    assert [len(polygon) for polygon in result.readings[0].polygons] == [36]
    assert len(checks.message(result, "joined-ends").places) == 36


@pytest.mark.parametrize("size", [(4, 6), (12, 24)])
def test_torus(size):
    reading = solved(shapes.torus(*size)).readings[0]
    assert len(reading.polygons) == size[0] * size[1]
    assert checks.solid_volume(reading) == pytest.approx(shapes.torus(*size).volume)


def test_a_face_with_holes_is_cut_into_two_polygons():
    reading = solved(shapes.perforated_plate(4)).readings[0]
    holed = [number for number, face in enumerate(reading.faces) if len(face.loops) == 17]
    assert np.bincount(reading.polygon_faces)[holed].tolist() == [2, 2]


@pytest.mark.parametrize("offset", [(2, 1.4, 1), (2, 1.4, 0), (2, 0, 0), (0.5, 0.3, 1)], ids=str)
def test_touching_bodies(offset):
    result = solved(box() + box().moved(offset))
    assert checks.solid_volume(result.readings[0]) == pytest.approx(2 * box().volume)


def test_bodies_that_share_a_welded_edge():
    cells = np.eye(2, dtype=bool)[..., None]
    pair = soup(box(1, 1, 1) + box(1, 1, 1).moved((1, 1, 0)))
    assert checks.solid_volume(solved(pair).readings[0]) == pytest.approx(cells.sum())


def test_roof():
    points = [(0, 0, 0), (4, 0, 0), (4, 2, 0), (0, 2, 0), (0, 1, 1), (4, 1, 1)]
    slopes = [(0, 1, 5, 4), (4, 5, 2, 3)]
    result = solved(from_loops(points, slopes))
    assert face_sets(result.readings[0]) == set(map(frozenset, slopes))
    assert result.status == "ok" and len(checks.message(result, "open-border").places) == 6
    assert solved(from_loops(points, slopes), kind="sheet").status == "ok"
    assert solved(from_loops(points, slopes), kind="solid").status == "failed"


def test_three_walls_on_one_edge():
    points = [(*spot, z) for spot in [(0, 0), *ring(3)] for z in (0, 1)]
    walls = [(0, k, k + 1, 1) for k in (2, 4, 6)]
    result = solved(from_loops(points, walls))
    assert face_sets(result.readings[0]) == set(map(frozenset, walls))
    assert checks.message(result, "non-manifold").places[0] == pytest.approx([0, 0, 0.5])


def test_floor_plan_with_nested_rooms():
    wall = Shape(np.array([(2, 0, 0), (2, 4, 0.0)]), np.array([(0, 1)]), 0)
    plan = outline(SQUARE) + wall + outline(ring(4, 0.8, (1, 2))) + outline(ring(4, 0.3, (1, 2)))
    reading = solved(plan).readings[0]
    assert sorted(len(face.loops) for face in reading.faces) == [1, 1, 2, 2]
    assert checks.area(reading) == pytest.approx(16)


def test_loose_edges_are_kept_and_reported():
    result = solve_wireframe([*box().points, (-2, -2, -2)], [*box().edges, (0, 8)])
    assert result.readings[0].sources[result.readings[0].loose_edges].tolist() == [[0, 8]]
    assert checks.message(result, "loose-edges").places[0] == pytest.approx([-1, -1, -1])


def test_bent_quads():
    bent = shapes.torus(5, 7)
    points = bent.points + np.random.default_rng(0).normal(0, 0.02, bent.points.shape)
    reading = solve_wireframe(points, bent.edges).readings[0]
    assert face_sets(reading) == face_sets(solved(bent).readings[0])


@pytest.mark.parametrize("name", ROUND)
def test_round_faces_are_skinned_with_quads(name):
    shape, kinds = ROUND[name]
    reading = solved(shape).readings[0]
    assert checks.solid_volume(reading) == pytest.approx(shape.volume)
    assert surfaces(reading) == kinds
    assert {len(p) for p, f in zip(reading.polygons, reading.polygon_faces) if reading.faces[f].surface != "plane"} == {
        4
    }


def test_cylinder_with_a_seam():
    plain = ROUND["cylinder"][0]
    reading = solve_wireframe(plain.points, [*plain.edges, (0, 24)]).readings[0]
    assert checks.solid_volume(reading) == pytest.approx(plain.volume) and not len(reading.loose_edges)


def test_cone_with_a_seam_to_its_tip():
    rim = outline(ring(24))
    reading = solve_wireframe([*rim.points, (0, 0, 2)], [*rim.edges, (0, 24)]).readings[0]
    assert surfaces(reading) == {"cone": 1, "plane": 1}
    assert checks.solid_volume(reading) == pytest.approx(ROUND["cylinder"][0].volume / 3)


def test_saddle_gets_a_fair_patch():
    x, y = ring(40).T
    reading = solve_wireframe(np.column_stack([x, y, 0.4 * (x * x - y * y)]), outline(ring(40)).edges).readings[0]
    x, y, z = reading.vertices[reading.sources < 0].T
    assert len(x) > 10 and np.abs(z - 0.4 * (x * x - y * y)).max() < 0.06


def test_cad_export_is_repaired_and_says_how():
    lines = soup(shapes.l_block(), 1e-5).points.reshape(-1, 2, 3)
    a, b = lines[0]
    cut, overlap = [(a, (a + b) / 2), ((a + b) / 2, b)], [(lines[1, 0], lines[1].mean(axis=0))]
    ends = np.vstack([lines[1:], cut, overlap, lines[2:3], [(a, a)]]).reshape(-1, 3) + 5e6
    result = solve_wireframe(ends, np.arange(len(ends)).reshape(-1, 2))
    assert result.status == "ok" and len(result.readings[0].vertices) == 12
    assert checks.solid_volume(result.readings[0]) == pytest.approx(shapes.l_block().volume, rel=1e-4)
    assert checks.codes(result) == {"joined-ends", "doubled-lines", "empty-lines", "resting-ends", "cut-lines"}


def test_crossing_lines_are_joined_on_request():
    cross = Shape(np.array([(-1, 0, 0), (1, 0, 0), (0, -1, 0), (0, 1, 0.0)]), np.array([(0, 1), (2, 3)]), 0)
    window = outline(ring(4, 2**0.5, phase=np.pi / 4)) + cross
    assert len(solved(window, join_crossings=True).readings[0].faces) == 4
    assert "joined-crossings" not in checks.codes(solved(window))


def test_known_faces_come_first_and_set_the_direction():
    reading = solve_wireframe(box().points, box().edges, known_faces=[(0, 1, 2, 3)]).readings[0]
    assert reading.polygons[0] == (0, 1, 2, 3)
    assert checks.solid_volume(reading) == pytest.approx(-box().volume)


def test_a_complete_graph_ends_with_an_honest_status():
    points = np.random.default_rng(0).normal(size=(30, 3))
    assert solve_wireframe(points, list(combinations(range(30), 2))).status != "ok"
