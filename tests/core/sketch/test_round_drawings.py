"""Drawings and sketches with curves, through the public API."""

from collections import Counter

import checks
import numpy as np
import pytest
from generators import shapes
from generators.figures import figure, outlines
from generators.hand import traced
from generators.shapes import Shape, lathe, prism, ring
from hypothesis import given
from hypothesis import strategies as st
from linelift.core import Settings, solve_drawing, solve_strokes
from linelift.core.geometry.ellipses import fit_ellipse
from linelift.core.graph.stand_in import has_curves
from linelift.core.meshing.shading import sharp_edges
from linelift.core.wires.polylines import polyline_edges


def with_seams(profile, seams, height):
    """A prism with upright lines only where its profile's parts meet."""
    whole, count = prism(profile, height), len(profile)
    return Shape(whole.points, np.vstack([whole.edges[: 2 * count], whole.edges[2 * count :][seams]]), whole.volume)


def cone():
    rim = shapes.outline(ring(48))
    edges = np.vstack([rim.edges, (1, 48)])
    return Shape(np.vstack([rim.points, (0, 0, 2.2)]), edges, lathe([(0, 0), (1, 0), (0, 2.2)], 48).volume)


CORNERS = np.vstack(
    [
        np.roll(ring(48, 0.5), -12 * k, axis=0)[:13] + spot
        for k, spot in enumerate([(1, 0.6), (-1, 0.6), (-1, -0.6), (1, -0.6)])
    ]
)
SOLIDS = {
    "cylinder": lathe([(0, 0), (1, 0), (1, 2), (0, 2)], 48),
    "frustum": lathe([(0, 0), (1, 0), (0.6, 1.8), (0, 1.8)], 48),
    "tube": lathe([(0.6, 0), (1, 0), (1, 1.5), (0.6, 1.5)], 48),
    "stepped shaft": lathe([(0, 0), (1, 0), (1, 1), (0.55, 1), (0.55, 2.6), (0, 2.6)], 48),
    "plate with holes": prism(
        [(0, 0), (4, 0), (4, 2.4), (0, 2.4)], 0.4, [ring(48, 0.6, (x, 1.2)) for x in (1, 3)], True
    ),
    "rounded corners": with_seams(CORNERS, [k + end for k in range(0, 52, 13) for end in (0, 12)], 0.7),
}


def seen(shape):
    return shape.seen_from(30, 32)


def drawn(lines, **settings):
    points, edges = polyline_edges(lines, by_hand=False)
    return solve_drawing(points, edges, Settings(**settings))


def surfaces(reading):
    return Counter(face.surface for face in reading.faces)


def test_an_ellipse_gives_its_circles_tilt():
    circle = seen(shapes.outline(ring(30))).points
    assert np.abs(fit_ellipse(circle[:9, :2]).normal) == pytest.approx(
        [0, np.cos(np.radians(32)), np.sin(np.radians(32))], abs=1e-6
    )
    assert fit_ellipse(np.column_stack([np.cosh(np.arange(6.0)), np.sinh(np.arange(6.0))])) is None


@pytest.mark.parametrize("name", SOLIDS)
def test_every_line_drawn(name):
    shape = seen(SOLIDS[name])
    readings = drawn(outlines(shape, with_hidden=True), segments=48).readings
    assert any(checks.solid_volume(each) == pytest.approx(shape.volume, rel=0.01) for each in readings[:2])
    assert surfaces(readings[0])["cone" if name == "frustum" else "cylinder"] >= 2


@pytest.mark.parametrize("name", [*SOLIDS, "cone"])
def test_hidden_lines_left_out(name):
    shape = seen(cone() if name == "cone" else SOLIDS[name])
    lines = outlines(shape, with_hidden=False)
    assert checks.solid_volume(drawn(lines, segments=48).readings[0]) == pytest.approx(shape.volume, rel=0.06)
    assert checks.solid_volume(solve_strokes(traced(lines)).readings[0]) == pytest.approx(shape.volume, rel=0.15)


def extruded_outline(profile, corners, by_hand, **settings):
    lines = outlines(seen(prism(profile, 0.6)), False, with_seams(profile, corners, 0.6).edges)
    return solve_strokes(traced(lines), Settings(**settings)) if by_hand else drawn(lines, **settings)


@pytest.mark.parametrize("by_hand", [True, False])
@pytest.mark.parametrize("lobes", [3, 5])
def test_a_closed_free_curve_is_one_smooth_wall_of_even_quads_whose_tilt_is_a_guess(lobes, by_hand):
    blob = (1 + 0.55 / lobes * np.cos(lobes * np.linspace(0, 2 * np.pi, 120, endpoint=False)))[:, None] * ring(120)
    result = extruded_outline(blob, [], by_hand)
    reading = result.readings[0]
    assert checks.solid_volume(reading) == pytest.approx(prism(blob, 0.6).volume, rel=0.15)
    assert surfaces(reading) == {"plane": 2, "other": 1}
    rims = np.linalg.norm(np.diff(reading.vertices[sharp_edges(reading)], axis=1), axis=2)
    assert len(rims) == len(reading.vertices) and rims.min() > 0.95 * rims.max()
    assert result.status == "doubtful" and "depth-guessed" in {each.code for each in result.messages}


def test_a_zigzag_of_gentle_corners_is_no_curve():
    zigzag = np.column_stack([np.arange(12), np.arange(12) % 2 * 0.3])
    chain = np.column_stack([np.arange(11), np.arange(1, 12)])
    assert not has_curves(figure(zigzag, chain).drawing)
    assert has_curves(figure(ring(24)[:12], chain).drawing)


def test_a_round_hole_fixes_the_tilt_of_a_free_curve():
    blob = (1 + 0.18 * np.cos(3 * np.linspace(0, 2 * np.pi, 120, endpoint=False)))[:, None] * ring(120)
    plate = prism(blob, 0.6, [ring(48, 0.4)], True)
    rims = plate.edges[np.ptp(plate.points[plate.edges, 2], axis=1) == 0]
    result = solve_strokes(traced(outlines(seen(plate), False, rims)))
    assert result.status == "ok" and surfaces(result.readings[0]) == {"plane": 2, "other": 1, "cylinder": 1}
    assert checks.solid_volume(result.readings[0]) == pytest.approx(plate.volume, rel=0.05)


@pytest.mark.parametrize("by_hand", [True, False])
def test_a_free_curve_between_square_sides_keeps_its_corners(by_hand):
    x = np.linspace(3, 0, 70)
    wave = np.vstack([[(0, 0), (3, 0)], np.column_stack([x, 1.6 + 0.3 * np.sin(2.6 * x)])])
    result, finer = (extruded_outline(wave, [0, 1, 2, 71], by_hand, segments=each) for each in (32, 64))
    assert result.status == "ok" and surfaces(result.readings[0]) == {"plane": 5, "other": 1}
    assert checks.solid_volume(result.readings[0]) == pytest.approx(prism(wave, 0.6).volume, rel=0.03)
    assert len(finer.readings[0].polygons) - 5 == pytest.approx(2 * (len(result.readings[0].polygons) - 5), abs=1)


@pytest.mark.parametrize("with_hidden", [True, False])
@pytest.mark.parametrize("segments", [12, 40])
def test_the_mesh_has_even_quads_and_no_trace_of_the_silhouette(with_hidden, segments):
    reading = drawn(outlines(seen(SOLIDS["cylinder"]), with_hidden), segments=segments).readings[0]
    assert Counter(map(len, reading.polygons)) == {4: segments, segments: 2}
    rims = np.linalg.norm(np.diff(reading.vertices[sharp_edges(reading)], axis=1), axis=2)
    assert len(rims) == 2 * segments and np.ptp(rims) < 1e-4


@given(st.integers(0, 999), st.floats(-5, 5))
def test_moving_scaling_and_reordering_change_nothing(seed, magnitude):
    points, edges = polyline_edges(outlines(seen(SOLIDS["tube"]), with_hidden=True), by_hand=False)
    reading = solve_drawing(
        *checks.shuffled((points + seed) * 10**magnitude, edges, seed), Settings(segments=48)
    ).readings[0]
    assert checks.solid_volume(reading) / 1000**magnitude == pytest.approx(SOLIDS["tube"].volume, rel=1e-3)
