"""Fillets, domes, trimmed faces, blends, and loops that are far from flat."""

from collections import Counter

import checks
import numpy as np
import pytest
from generators import filleted, shapes
from generators.filleted import arc, turned, welded
from hypothesis import given, settings
from hypothesis import strategies as st
from linelift.core import solve_wireframe
from linelift.core.geometry.graphs import find_edges, runs
from linelift.core.geometry.loops import Loops
from linelift.core.meshing.shading import sharp_edges, smooth_polygons
from scipy.spatial.transform import Rotation


def line(*spots):
    return np.array(spots, float)


BULGE = np.column_stack([1 + 0.3 * np.sin(np.linspace(0, 5, 20)), np.linspace(0, 3, 20)])
PARTS = {
    "dome": (turned(line((1, 0), (1, 1)), arc((0, 1), 1, 0, 90)), (1, 1, 0, 1)),
    "filleted rod": (turned(line((1, 0), (1, 2)), arc((0.6, 2), 0.4, 0, 90)), (2, 1, 0, 1)),
    "cup": (
        turned(
            arc((1, 0.5), 0.5, -90, 0),
            line((1.5, 0.5), (1.5, 2)),
            line((1.3, 2), (1.3, 0.5)),
            arc((1, 0.5), 0.3, 0, -90),
        ),
        (3, 2, 0, 2),
    ),
    "vase": (turned(BULGE), (2, 0, 0, 1)),
    "cone with a point on its seam": (turned(line((1, 0), (0.5, 1), (0, 2))), (1, 0, 1, 0)),
    "elbow": (filleted.elbow(), (2, 0, 0, 1)),
    "filleted box": (filleted.filleted_box((3, 2, 1.5), 0.35), (6, 12, 0, 8)),
    "nut": (filleted.nut(), (8, 1, 6, 0)),
    "filleted oval": (filleted.filleted_oval(), (2, 0, 0, 2)),
}


@pytest.mark.parametrize("name", PARTS)
def test_faces_and_volume(name):
    part, counts = PARTS[name]
    result = solve_wireframe(part.points @ Rotation.random(random_state=1).as_matrix() + 7, part.edges)
    surfaces = Counter(face.surface for face in result.readings[0].faces)
    assert result.status == "ok" and tuple(surfaces[each] for each in ("plane", "cylinder", "cone", "other")) == counts
    assert checks.solid_volume(result.readings[0]) == pytest.approx(part.volume, rel=0.015)


@pytest.mark.parametrize("name", ["filleted rod", "elbow", "filleted oval"])
def test_skins_are_quads(name):
    (reading,) = solve_wireframe(PARTS[name][0].points, PARTS[name][0].edges).readings
    assert set(Loops(reading.polygons).sizes[smooth_polygons(reading)]) == {4}


def test_a_rolling_fillet_keeps_its_radius_and_runs_tangent_into_the_wall():
    part = filleted.filleted_oval(height=1, radius=0.4)
    (reading,) = solve_wireframe(part.points, part.edges).readings
    spine = part.points[part.points[:, 2] == 1] - (0, 0, 0.4)
    radii = np.linalg.norm(reading.vertices[reading.sources < 0, None] - spine, axis=2).min(axis=1)
    assert len(radii) > 300 and radii == pytest.approx(0.4, abs=0.004)
    assert not np.isclose(reading.vertices[sharp_edges(reading), 2], 0.6).any()


def test_a_strip_between_two_helices():
    angles = np.linspace(0, 4 * np.pi, 80)
    inner, outer = (np.column_stack([r * np.cos(angles), r * np.sin(angles), angles / 4]) for r in (1, 2))
    strip = welded([np.vstack([inner, outer[::-1], inner[:1]])], 0)
    (reading,) = solve_wireframe(strip.points, strip.edges).readings
    assert len(reading.faces) == 1 and list(map(len, reading.polygons)) == [4] * 79


def test_a_loop_that_is_simple_from_no_side_is_spanned():
    angles = np.linspace(0, 2 * np.pi, 61)
    loop = welded([np.column_stack([np.cos(angles), np.sin(2 * angles), 0.3 * np.sin(angles)])], 0)
    (reading,) = solve_wireframe(loop.points, loop.edges).readings
    assert not len(reading.loose_edges) and len(reading.faces) == 1


def test_a_slope_with_many_corners_may_be_a_little_off_flat():
    stairs = [(0, 0), (9, 0), (9, 2), (7, 2), (7, 4), (5, 4), (5, 6), (3, 6), (3, 8), (0, 8)]
    house = shapes.prism(stairs, 3)
    points = house.points + np.random.default_rng(0).normal(0, 0.015, house.points.shape)
    result = solve_wireframe(points, house.edges)
    assert result.status == "ok" and len(result.readings[0].polygons) == 12


def test_a_very_thin_pad_keeps_its_faces():
    plate, pad = shapes.box(), shapes.box()
    low, high = plate.points.min(axis=0), plate.points.max(axis=0)
    pad_points = (pad.points - low) * (0.2, 0.2, 1e-4) + (low[0] + 0.3, low[1] + 0.3, high[2])
    result = solve_wireframe(np.vstack([plate.points, pad_points]), np.vstack([plate.edges, pad.edges + 8]))
    assert result.status == "ok" and len(result.readings[0].faces) == 11


def test_holes_that_cross_are_a_warning_and_lose_no_face():
    plate = shapes.prism(
        [(0, 0), (6, 0), (6, 4), (0, 4)], 1, [shapes.ring(5, 1, (2.5, 2)), shapes.ring(4, 1, (3.5, 2))]
    )
    result = solve_wireframe(plate.points, plate.edges)
    assert "self-crossing" in [each.code for each in result.messages] and result.readings[0].closed


@settings(max_examples=25)
@given(st.integers(0, 9999), st.integers(0, 4))
def test_filleted_parts_with_lines_removed(seed, removed):
    random = np.random.default_rng(seed)
    box = filleted.filleted_box(random.uniform(1.5, 3, 3), random.uniform(0.1, 0.6))
    part = box if seed % 2 else list(PARTS.values())[random.integers(len(PARTS))][0]
    chains = runs(part.edges)
    gone = [chains[each] for each in random.permutation(len(chains))[: min(removed, len(chains) - 1)]]
    lost = np.array([side for chain in gone for side in zip(chain, chain[1:])], int).reshape(-1, 2)
    edges = random.permutation(part.edges[find_edges(lost, part.edges) < 0])
    result = solve_wireframe(part.points @ Rotation.random(random_state=seed).as_matrix(), edges)
    # Two rims that have lost their seam may be lofted, which keeps none of the lines.
    for reading in () if "loft" in [each.code for each in result.messages] else result.readings:
        kept = reading.sources[np.vstack([Loops(reading.polygons).sides, reading.loose_edges])]
        assert np.isfinite(reading.vertices).all() and (find_edges(kept[(kept >= 0).all(axis=1)], edges) >= 0).all()
        assert reading.closed == checks.is_closed(reading.polygons)
    if not removed:
        assert checks.solid_volume(result.readings[0]) == pytest.approx(part.volume, rel=0.015)
