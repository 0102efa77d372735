"""Objects that are more than a few square blocks: stacks, vessels, traced sections and handles."""

import checks
import numpy as np
import pictures
import props
import pytest
import random_scenes
from hand import HANDS
from hypothesis import given, settings
from hypothesis import strategies as st
from linelift.core import solve_strokes
from linelift.core.effort import Effort
from linelift.core.ink.ink import Strokes
from linelift.core.scene.evidence import Evidence
from linelift.core.scene.fitting import refined
from linelift.core.scene.scene import Scene
from manifold3d import CrossSection, Manifold
from scipy.spatial import ConvexHull


def turned(sides, *profile):
    """From pairs of a radius and a height."""
    return CrossSection([[(0, profile[0][1]), *profile, (0, profile[-1][1])]]).revolve(sides)


def extruded(depth, *corners):
    return CrossSection([corners]).extrude(depth).rotate((90, 0, 0))


BOTTLE = turned(6, (1, 0), (1, 2), (0.35, 2.9), (0.35, 3.7))
CUP = turned(8, (0.7, 0), (1.1, 1.8), (0.92, 1.8), (0.55, 0.15)).rotate((0, 0, 22.5))
HANDLE = CrossSection.circle(0.1, 24).translate((0.55, 0)).revolve(48).rotate((90, 0, 0)).translate((1.1, 0, 1.1))
MUG = turned(48, (1, 0), (1, 2.2)) + HANDLE - turned(48, (0.85, 0.15), (0.85, 3))
OBJECTS = {
    "hexagonal bottle": BOTTLE,
    "round bottle": turned(48, (0.8, 0), (0.8, 1.6), (0.3, 2.3), (0.3, 3)),
    "octagonal cup": CUP,
    "step pyramid": sum(
        (props.block(4 - 0.8 * step, 4 - 0.8 * step, 0, 0.5 * step + 0.5) for step in range(4)), Manifold()
    ),
    "arrow sign": extruded(0.3, (-1.5, 2), (0.6, 2), (0.6, 1.6), (1.7, 2.5), (0.6, 3.4), (0.6, 3), (-1.5, 3))
    + props.rod(0.1, 0, 2.2).translate((-0.4, -0.15, 0)),
}


def ruled(solid, view="orthographic"):
    return pictures.ruled(solid, *pictures.view(view))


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
    fill = checks.solid_volume(reading) / ConvexHull(reading.vertices).volume
    assert fill == pytest.approx(MUG.volume() / MUG.hull().volume(), rel=0.25)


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
    scene = refined(Scene(layout.parts, layout.vantage, evidence), 3, 2, 1)
    assert scene.undrawn + scene.unexplained @ evidence.samples.lengths < 0.15 * evidence.length


def test_a_leg_that_is_drawn_as_one_line_is_a_rod():
    legs = (props.block(0.004, 0.004, 0, 1.6, (x, y)) for x in (-1.3, 1.3) for y in (-0.8, 0.8))
    lines = ruled(sum(legs, props.block(3, 2, 1.6, 1.85)))
    middles = np.array([line.mean(axis=0) for line in lines])
    single = ~np.triu(np.linalg.norm(middles[:, None] - middles, axis=2) < 0.01, 1).any(axis=0)
    reading = solve_strokes([line for line, kept in zip(lines, single) if kept]).readings[0]
    assert reading.closed
    assert sum(face.surface == "cylinder" for face in reading.faces) == 4


def test_every_rung_of_a_ladder_is_found():
    rails = (props.block(0.2, 0.3, 0, 4.2, (x, 0)) for x in (-0.8, 0.8))
    ladder = sum([*rails, *(props.block(1.6, 0.14, 0.7 * rung, 0.7 * rung + 0.14) for rung in range(1, 6))], Manifold())
    assert pictures.is_like(solve_strokes(ruled(ladder)).readings[0], ladder)
