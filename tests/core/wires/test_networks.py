"""Open networks, strokes in space, lofts and rods."""

import checks
import numpy as np
import pytest
from generators import curve_networks
from generators.curve_networks import distance, network, solved
from hypothesis import given, settings
from hypothesis import strategies as st
from linelift.core import InputError, Settings, solve_wireframe
from linelift.core.findings import self_crossings
from linelift.core.geometry.graphs import edge_keys, pairs_sharing
from linelift.core.geometry.loops import Loops
from linelift.core.geometry.polygons import regular_polygon
from linelift.core.geometry.triangulation import Tangled
from linelift.core.geometry.vectors import unit
from linelift.core.meshing import assemble

CORNERS = np.array([(x, y, z) for x in (0, 3) for y in (0, 2) for z in (0, 1.5)])
BOX = [CORNERS[[a, b]] for a in range(8) for b in range(a) if (a ^ b).bit_count() == 1]


def codes(result):
    return [each.code for each in result.messages]


def ring(sides, radius, z, phase=0.0, centre=(0, 0)):
    flat = 2 * radius * regular_polygon(sides, phase) + centre
    return np.column_stack([flat, np.full(sides, z)])[[*range(sides), 0]]


def volume(reading):
    return checks.volume(reading.vertices, reading.polygons)


def sharpest_bend(reading):
    polygons = Loops(reading.polygons)
    one, other = unit(polygons.areas(reading.vertices))[polygons.owners[pairs_sharing(edge_keys(polygons.sides))].T]
    return np.degrees(np.arccos((one * other).sum(axis=1).min()))


@pytest.mark.parametrize("by_hand", [False, True])
@pytest.mark.parametrize("kind", [*curve_networks.SHEETS, *curve_networks.HULLS, *curve_networks.LOFTS])
def test_the_surface_is_the_true_one(kind, by_hand):
    true = network(kind, 2, by_hand)
    result = solved(true.curves)
    assert result.status == "ok" and result.readings[0].closed == true.closed
    assert distance(result.readings[0], true) < 0.02


@settings(max_examples=6, derandomize=True, deadline=None)
@given(st.sampled_from(["grid", "closed", "cube"]), st.floats(0.01, 100), st.randoms(use_true_random=False))
def test_order_direction_size_and_place_do_not_matter(kind, scale, random):
    curves = network(kind, 2, False).curves
    other = [scale * each[:: random.choice([1, -1])] + 7 for each in random.sample(curves, len(curves))]
    first, second = (solved(each).readings[0] for each in (curves, other))
    areas = [np.linalg.norm(Loops(it.polygons).areas(it.vertices), axis=1).sum() for it in (first, second)]
    assert len(first.faces) == len(second.faces) and areas[1] == pytest.approx(scale**2 * areas[0], rel=5e-3)


def test_cells_meet_smoothly_in_quads():
    reading = solved(network("dodecahedron", 1, False).curves, Settings(density=12)).readings[0]
    assert set(map(len, reading.polygons)) == {4} and sharpest_bend(reading) < 20


@pytest.mark.parametrize(("kind", "density", "count"), [("cube", 1, 24), ("cube", 3, 216), ("icosahedron", 3, 240)])
def test_density_goes_down_to_one_polygon_for_each_cell(kind, density, count):
    reading = solved(network(kind, 1, False).curves, Settings(density=density)).readings[0]
    assert len(reading.polygons) == count and reading.closed


def test_a_solid_keeps_the_lid_and_a_sheet_loses_the_caps():
    assert solved(network("grid", 1, False).curves, Settings(kind="solid")).readings[0].closed
    result = solved(network("closed", 1, False).curves, Settings(kind="sheet"))
    assert result.status == "ok" and not result.readings[0].closed


@pytest.mark.parametrize("height", [0.5, 2, 6])
def test_a_roof_is_two_slopes(height):
    points = [(x, y, height * (y == 3)) for x in (0, 9) for y in (0, 3, 6)]
    result = solve_wireframe(points, [(0, 1), (1, 2), (3, 4), (4, 5), (0, 3), (1, 4), (2, 5)])
    assert result.status == "ok" and len(result.readings[0].faces) == 2


def test_a_plate_keeps_its_holes_and_an_island_in_one():
    result = solved(
        [ring(4, 6, 0), ring(24, 1, 0, centre=(-2, 0)), ring(24, 1.2, 0, centre=(2, 0)), ring(4, 0.5, 0, centre=(2, 0))]
    )
    assert result.status == "ok" and sorted(len(face.loops) for face in result.readings[0].faces) == [1, 3]


def test_edges_that_overshoot_are_trimmed():
    result = solved([line + 0.3 * unit(line - line[::-1]) for line in BOX])
    assert result.status == "ok" and {"near-crossings", "overshoots"} <= set(codes(result))
    assert len(result.readings[0].vertices) == 8 and volume(result.readings[0]) == pytest.approx(9, rel=1e-3)


def test_a_box_by_hand_closes_without_its_scribble():
    random = np.random.default_rng(0)
    scribble = np.column_stack([np.linspace(0.3, 2.7, 20), np.zeros(20), np.resize([0.2, 1.3], 20)])
    result = solved([*(curve_networks.drawn(np.linspace(*line, 9), 4, random) for line in BOX), scribble])
    assert result.status == "ok" and "hatching" in codes(result)
    assert len(result.readings[0].faces) == 6 and volume(result.readings[0]) == pytest.approx(9, rel=0.05)


def test_sections_with_corners_are_lofted_without_twist():
    sections = [
        ring(4, 1, 0) * (2, 1, 1),
        ring(4, 1, 2)[::-1] * (2, 1, 1),
        np.roll(ring(4, 1, 1)[:-1], 1, 0) * (2, 1, 1),
    ]
    sections[2] = np.vstack([sections[2], sections[2][:1]])
    reading = solved(sections).readings[0]
    assert reading.closed and volume(reading) == pytest.approx(2 * np.linalg.norm(Loops([range(4)]).areas(sections[0])))


def test_a_rail_guides_a_loft():
    angles, along = np.linspace(-1, 1, 13), np.linspace(0, 2, 17)
    ribs = [np.column_stack([np.sin(angles), np.full(13, y), 1 - np.cos(angles)]) for y in (0, 1, 2)]
    keel = np.column_stack([0 * along, along, -0.2 * np.sin(np.pi * along) ** 2])
    assert solved(ribs).readings[0].vertices[:, 2].min() == pytest.approx(0, abs=0.01)
    assert solved([*ribs, keel]).readings[0].vertices[:, 2].min() == pytest.approx(-0.2, abs=0.01)


def test_outlines_side_by_side_are_no_loft():
    assert "loft" not in codes(solved([ring(5, 1, 0), ring(5, 1, 0.1, centre=(4, 0))]))


def test_a_cone_of_a_circle_and_two_rails_has_both_halves():
    heights = np.linspace(0, 1, 13)
    rail = np.column_stack([1 - heights**2, 0 * heights, 2 * heights])
    circle = np.column_stack([np.cos(turn := np.linspace(0, 2 * np.pi, 49)), np.sin(turn), 0 * turn])
    result = solved([circle, rail, rail * (-1, 1, 1)])
    assert result.status == "ok" and volume(result.readings[0]) == pytest.approx(16 * np.pi / 15, rel=0.02)


def test_a_face_that_no_chart_suits_gets_a_patch(monkeypatch):
    def refuse(*_):
        raise Tangled

    monkeypatch.setattr(assemble, "skin", refuse)
    monkeypatch.setattr(assemble, "cut_holes", refuse)
    reading = solved([ring(24, radius, z) for radius in (1, 2) for z in (0, 0.3)]).readings[0]
    assert reading.closed and volume(reading) == pytest.approx(0.9 * np.pi, rel=0.03)


@pytest.mark.parametrize(
    ("lines", "handles"),
    [(BOX, 5), ([ring(4, 2, 0)], 1), ([np.array([(0, 0, 0), (2, 0, 0), (2, 2, 0), (2, 2, 2.0)])], 0)],
)
def test_rods_are_one_closed_mesh_of_that_thickness(lines, handles):
    reading = solved(lines, Settings(kind="skeleton", thickness=0.1)).readings[0]
    total = sum(np.linalg.norm(np.diff(each, axis=0), axis=1).sum() for each in lines)
    edges = sum(map(len, reading.polygons)) // 2
    assert reading.closed and len(reading.vertices) - edges + len(reading.polygons) == 2 - 2 * handles
    assert volume(reading) == pytest.approx(total * np.pi * 0.05**2, rel=0.1) and not len(self_crossings(reading, 1e-4))


@settings(max_examples=15, derandomize=True, deadline=None)
@given(st.integers(0, 1000), st.floats(0.01, 0.2))
def test_rods_close_at_any_angles(seed, thickness):
    random = np.random.default_rng(seed)
    edges = [(a, b) for a in range(7) for b in range(a) if random.random() < 0.5]
    result = solve_wireframe(random.normal(size=(7, 3)), edges, Settings(kind="skeleton", thickness=thickness))
    assert result.readings[0].closed


def test_rods_that_swallow_their_lines_are_refused():
    with pytest.raises(InputError, match="too thick"):
        solved(BOX, Settings(kind="skeleton", thickness=30))
