"""Objects that are more than a few square blocks: stacks, vessels, traced sections and handles."""

from itertools import pairwise, product

import checks
import numpy as np
import pytest
from generators import pictures, props, random_scenes
from generators.hand import HANDS
from hypothesis import given, settings
from hypothesis import strategies as st
from linelift.core import Settings, parts_of, solve_strokes
from linelift.core.effort import Effort
from linelift.core.geometry.polylines import divide_evenly
from linelift.core.ink.ink import Strokes
from linelift.core.scene.evidence import Evidence
from linelift.core.scene.fitting import fit_scene
from linelift.core.scene.form import UP, Form, prism_rings
from linelift.core.scene.part import Part
from linelift.core.scene.scene import Scene
from linelift.core.search.proposer import propose_regrown
from manifold3d import CrossSection, Manifold
from scipy.spatial import ConvexHull
from scipy.spatial.transform import Rotation
from window.drawings import FURNITURE


def turned(sides, *profile):
    """From pairs of a radius and a height."""
    return CrossSection([[(0, profile[0][1]), *profile, (0, profile[-1][1])]]).revolve(sides)


def extruded(depth, *corners):
    return CrossSection([corners]).extrude(depth).rotate((90, 0, 0))


def strut(width, foot, top):
    return Manifold.hull_points([np.add(end, (x, y, 0)) for end in (foot, top) for x, y in corners_of(width)])


def corners_of(width):
    return [(x * width / 2, y * width / 2) for x in (-1, 1) for y in (-1, 1)]


def arch(radius):
    """From its right foot to its left. It has no level line."""
    angles = np.radians([20, 60, 90, 120, 160])
    return [(radius, 0), *zip(radius * np.cos(angles), 1.2 + radius * np.sin(angles)), (-radius, 0)]


BOTTLE = turned(6, (1, 0), (1, 2), (0.35, 2.9), (0.35, 3.7))
CUP = turned(8, (0.7, 0), (1.1, 1.8), (0.92, 1.8), (0.55, 0.15)).rotate((0, 0, 22.5))
HANDLE = CrossSection.circle(0.1, 24).translate((0.55, 0)).revolve(48).rotate((90, 0, 0)).translate((1.1, 0, 1.1))
MUG = turned(48, (1, 0), (1, 2.2)) + HANDLE - turned(48, (0.85, 0.15), (0.85, 3))
OBJECTS = {
    "hexagonal bottle": BOTTLE,
    "round bottle": turned(48, (0.8, 0), (0.8, 1.6), (0.3, 2.3), (0.3, 3)),
    "silo": turned(48, (0.8, 0), (0.8, 2), (0.001, 3)),
    "octagonal cup": CUP,
    "step pyramid": sum(
        (props.block(4 - 0.8 * step, 4 - 0.8 * step, 0, 0.5 * step + 0.5) for step in range(4)), Manifold()
    ),
    "arrow sign": extruded(0.3, (-1.5, 2), (0.6, 2), (0.6, 1.6), (1.7, 2.5), (0.6, 3.4), (0.6, 3), (-1.5, 3))
    + props.rod(0.1, 0, 2.2).translate((-0.4, -0.15, 0)),
    "stool with splayed legs": sum(
        (strut(0.22, (1.1 * x, 1.1 * y, 0), (0.6 * x, 0.6 * y, 2.2)) for x in (-1, 1) for y in (-1, 1)),
        props.block(1.8, 1.8, 2.2, 2.45),
    ),
    "battlement": sum(
        (props.block(0.4, 0.6, 2, 2.35, (0.8 * x, 0)) for x in range(-2, 3)), props.block(3.6, 0.6, 0, 2)
    ),
    "tunnel": extruded(3, *arch(1.5), *arch(1.3)[::-1]),
}


def ruled(solid, view="orthographic"):
    return pictures.ruled(solid, *pictures.view(view))


def fill_of(reading):
    return checks.solid_volume(reading) / ConvexHull(reading.vertices).volume


@pytest.mark.parametrize("name", OBJECTS)
def test_an_object_comes_back(name):
    assert pictures.is_like(solve_strokes(ruled(OBJECTS[name])).readings[0], OBJECTS[name])


def test_a_bottle_drawn_by_hand_in_perspective_keeps_its_six_sides():
    reading = solve_strokes(pictures.freehand(ruled(BOTTLE, "three-point"), HANDS["steady"])).readings[0]
    assert pictures.is_like(reading, BOTTLE)
    assert max(map(len, reading.polygons)) == 6


def test_a_mug_has_a_floor_and_a_handle():
    reading = solve_strokes(pictures.ruled(MUG, *pictures.view("orthographic", 3))).readings[0]
    edges = sum(map(len, reading.polygons)) // 2
    assert reading.closed
    assert len(reading.vertices) - edges + len(reading.polygons) == 0  # one hole, which is the handle's
    assert fill_of(reading) == pytest.approx(MUG.volume() / MUG.hull().volume(), rel=0.25)


def test_a_can_with_a_sunken_lid_gets_no_shaft_to_pass_for_a_vessel():
    can = turned(8, (0.8, 0), (1, 0.25), (1, 2.8), (0.8, 3.1), (0.85, 3.2), (0.72, 3.2), (0.72, 3.05))
    reading = solve_strokes(ruled(can)).readings[0]
    assert reading.closed
    assert len(reading.vertices) == 7 * 8


def test_a_spool_keeps_no_knot_that_no_line_shows():
    spool = turned(8, (1, 0), (1, 0.2), (0.4, 0.4), (0.4, 1.8), (1, 2), (1, 2.2))
    reading = solve_strokes(ruled(spool)).readings[0]
    assert len(reading.vertices) == 6 * 8
    assert fill_of(reading) == pytest.approx(spool.volume() / spool.hull().volume(), rel=0.02)


def test_a_banana_is_polished_though_no_stack_fits_it_at_first():
    section = CrossSection.circle(1, 6).to_polygons()[0]
    rings = [
        Rotation.from_euler("y", 145 - 22 * step, degrees=True).apply(np.insert(radius * section + (3, 0), 2, 0, 1))
        for step, radius in enumerate((0.12, 0.4, 0.5, 0.5, 0.4, 0.12))
    ]
    banana = sum((Manifold.hull_points(np.vstack(each)) for each in pairwise(rings)), Manifold())
    reading = solve_strokes(ruled(banana)).readings[0]
    assert len(reading.vertices) == 6 * 6
    assert fill_of(reading) == pytest.approx(banana.volume() / banana.hull().volume(), rel=0.05)


def test_what_cannot_be_read_is_left_out_and_its_share_is_told():
    lines = ruled(BOTTLE)
    scrawl = np.cumsum(np.random.default_rng(1).normal(0, 0.06, (16, 2)), axis=0)
    start = max(np.vstack(lines), key=lambda spot: spot[0])
    result = solve_strokes([*lines, np.vstack([start, start + np.abs(scrawl) * [1, -1] / 1.5])])
    assert pictures.is_like(result.readings[0], BOTTLE)
    assert any("% of the ink unexplained" in each.text for each in result.messages if each.level == "warning")


@settings(max_examples=12)
@given(st.integers(0, 10_000))
def test_the_search_draws_a_random_scene_as_another_renderer_does(seed):
    random = np.random.default_rng(seed)
    lines, layout = random_scenes.drawn(random_scenes.random_parts(random), random)
    evidence = Evidence.of(Strokes(lines, [False] * len(lines), 0.0), Effort())
    scene = fit_scene(Scene(layout.parts, layout.camera_pose, evidence), 3, 2, 1)
    assert scene.undrawn + scene.unexplained @ evidence.samples.lengths < 0.15 * evidence.length


@pytest.mark.parametrize("top", [0.25, 0.004], ids=["a board", "a plate"])
def test_a_leg_that_is_drawn_as_one_line_is_a_rod(top):
    legs = (props.block(0.004, 0.004, 0, 1.6, (x, y)) for x in (-1.3, 1.3) for y in (-0.8, 0.8))
    lines = ruled(sum(legs, props.block(3, 2, 1.6, 1.6 + top)))
    middles = np.array([line.mean(axis=0) for line in lines])
    single = ~np.triu(np.linalg.norm(middles[:, None] - middles, axis=2) < 0.01, 1).any(axis=0)
    reading = solve_strokes([line for line, kept in zip(lines, single) if kept]).readings[0]
    assert reading.closed
    assert sum(face.surface == "cylinder" for face in reading.faces) == 4


def test_every_rung_of_a_ladder_is_found():
    rails = (props.block(0.2, 0.3, 0, 4.2, (x, 0)) for x in (-0.8, 0.8))
    ladder = sum([*rails, *(props.block(1.6, 0.14, 0.7 * rung, 0.7 * rung + 0.14) for rung in range(1, 6))], Manifold())
    assert pictures.is_like(solve_strokes(ruled(ladder)).readings[0], ladder)


@pytest.mark.parametrize(("gap", "codes"), [(0, []), (0.08, ["loose-parts"])])
def test_parts_that_do_not_touch_get_a_warning(gap, codes):
    bounds = np.array([[(-0.3, -0.3, -0.2), (0.3, -0.1, 0.2)], [(-0.1, -0.1 + gap, -0.1), (0.1, 0.3, 0.1)]])
    parts = tuple(Part(Form(), prism_rings(each, UP)) for each in bounds)
    lines, layout = random_scenes.drawn(parts, np.random.default_rng(0))
    scores = propose_regrown(layout, Strokes(lines, [False] * len(lines), 0.0), Settings(), lambda *_: None)
    assert [each.code for each in scores[0].candidate.notes] == codes


def test_a_bevelled_block_has_a_triangle_at_each_corner():
    halves, signs = np.array([1.5, 1, 0.9]), np.array(list(product((-1, 1), repeat=3)))
    crate = Manifold.hull_points([sign * (halves - 0.18 * (1 - way)) for sign in signs for way in np.eye(3)])
    reading = solve_strokes(ruled(crate)).readings[0]
    assert sorted(map(len, reading.polygons)) == [3] * 8 + [4] * 18


def test_a_drawing_of_facets_is_inflated_and_called_doubtful():
    corners = np.array(Manifold.sphere(1, 8).rotate((20, 15, 10)).to_mesh64().vert_properties)
    rock = Manifold.hull_points(corners + np.random.default_rng(1).normal(0, 0.08, corners.shape))
    mesh = rock.to_mesh64()
    triangles = np.array(mesh.vert_properties)[np.array(mesh.tri_verts)][..., :2]
    sides = np.diff(triangles, axis=1)
    front = triangles[sides[:, 0, 0] * sides[:, 1, 1] > sides[:, 0, 1] * sides[:, 1, 0]]
    lines = {tuple(sorted(map(tuple, each[pair]))) for each in front for pair in ([0, 1], [1, 2], [2, 0])}
    result = solve_strokes([np.array(each) for each in sorted(lines)])
    assert result.status == "doubtful" and "far-from-lines" not in checks.codes(result)
    assert checks.solid_volume(result.readings[0]) == pytest.approx(rock.volume(), rel=0.5)


def test_a_loosely_drawn_mug_keeps_its_handle():
    def arc(x, y, wide, high, first, last):
        angles = np.radians(15 * np.arange(first, last + 1))
        return np.column_stack([x + wide * np.cos(angles), y + high * np.sin(angles)])

    body = np.vstack([(-120, 270), arc(0, 0, 120, 45, 12, 24), (120, 270)])
    lines = [arc(0, 270, 120, 45, 0, 24), arc(0, 270, 100, 37, 0, 24), body]
    lines += [arc(120, 130, 110, 90, -6, 6), arc(120, 130, 78, 58, -6, 6)]
    random = np.random.default_rng(3)
    strokes = [divide_evenly(each + random.normal(0, 1.5, each.shape), 8 * len(each)) for each in lines]
    assert sorted(part.kind for part in parts_of(solve_strokes(strokes).readings[0])) == ["tube", "turned"]


def test_a_loosely_drawn_table_is_no_box_that_is_drawn_through():
    random, turn = np.random.default_rng(0), Rotation.from_euler("xyz", (1.13, 0, 0.58)).as_matrix()
    strokes = []
    for line in FURNITURE["table"][0]:
        seen = (np.array(line) - (4.2, -5.6, 4.3)) @ turn
        spots = 1300 * seen[:, :2] / -seen[:, 2:] + random.normal(0, 1.5, (len(line), 2))
        strokes.append(np.vstack([spots[:1], *(np.linspace(a, b, 9)[1:] for a, b in pairwise(spots))]))
    assert len(solve_strokes(strokes).readings[0].faces) > 20
