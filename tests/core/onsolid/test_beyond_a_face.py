"""Parts that stand on no face of the host, and whole things that do."""

import numpy as np
import pytest
from generators import steps
from generators.props import PROPS, block, rod
from linelift.core import Camera
from linelift.core.onsolid.finishing import StepChoices
from linelift.core.onsolid.search import solve_on_solid
from manifold3d import CrossSection, Manifold
from scipy.spatial.transform import Rotation

MUG = rod(1, 0, 2.4) - rod(0.85, 0.2, 3)
RING = Manifold.revolve(CrossSection.circle(0.14, 24).translate((0.7, 0)), 32).rotate((90, 0, 0))
HANDLE = RING.translate((1.05, 0, 1.2)) - rod(0.9, 0, 3)
SPOUT = Manifold.cylinder(1.6, 0.28, 0.17, 24).rotate((0, -50, 0)).translate((-0.7, 0, 0.8)) - rod(0.9, 0, 3)


def made(host, part, yaw, pitch, camera=None, hand_seed=None):
    """The step, and how much of the true part and of the one that is read they have in common."""
    turn = Rotation.from_euler("zx", [yaw, pitch - 90], degrees=True).as_matrix()
    step = steps.drawn_on(host, host + part, turn, camera or Camera(), hand_seed=hand_seed)
    found = solve_on_solid(step.scene, StepChoices())
    before = steps.solid_of(step.scene.points, step.scene.triangles)
    after = steps.applied(before, found.tools)
    true = steps.drawn_on(host + part, host + part, turn).scene
    ours, theirs = after - before, steps.solid_of(true.points, true.triangles) - before
    return after, (ours ^ theirs).volume() / max(ours.volume(), theirs.volume())


@pytest.mark.parametrize(("yaw", "pitch", "hand_seed"), [(0, 0, None), (0, 0, 1), (-20, 20, None)])
def test_a_handle_beyond_the_outline(yaw, pitch, hand_seed):
    mug, shared = made(MUG, HANDLE, yaw, pitch, hand_seed=hand_seed)
    assert shared > 0.6 and mug.genus() == 1 and len(mug.decompose()) == 1


def test_a_spout_and_a_handle_at_once():
    pot, shared = made(MUG, HANDLE + SPOUT, 0, 0)
    assert shared > 0.6 and len(pot.decompose()) == 1


@pytest.mark.parametrize("name", ["table", "bottle"])
def test_a_thing_on_a_floor(name):
    room, shared = made(block(12, 12, -0.2, 0), PROPS[name]().rotate((0, 0, 10)), 30, 30, Camera(np.zeros(2), 0.3))
    assert shared > 0.7 and len(room.decompose()) == 1
