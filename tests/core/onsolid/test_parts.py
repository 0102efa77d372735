"""Parts drawn on a known solid."""

from dataclasses import replace

import numpy as np
import pytest
from generators import props, steps
from hypothesis import given, settings
from hypothesis import strategies as st
from linelift.core.onsolid.finishing import StepChoices
from linelift.core.onsolid.search import solve_on_solid

CASES = list(enumerate(steps.every_case()))[5::17]


@pytest.mark.parametrize(("seed", "case"), CASES)
def test_the_volume_changes_as_drawn(seed, case):
    step = steps.step(*case, seed)
    assert step.is_met_by(solve_on_solid(step.scene, StepChoices()).tools)


@settings(max_examples=3)
@given(st.floats(0.01, 100), st.floats(-50, 50), st.randoms(use_true_random=False))
def test_size_place_and_order_change_nothing(scale, shift, random):
    scene = steps.step("wedge", False, "+z", False, True).scene
    moved = replace(
        scene,
        strokes=[each * scale + shift for each in random.sample(scene.strokes, len(scene.strokes))],
        points=scene.points * scale + np.array([shift, shift, 0]),
        eye=scene.eye * scale + np.array([shift, shift, 0]),
    )
    (ours,), (theirs,) = (solve_on_solid(each, StepChoices()).tools for each in (scene, moved))
    assert (theirs.points - np.array([shift, shift, 0])) / scale == pytest.approx(ours.points, abs=1e-3)


@pytest.mark.parametrize(
    ("strokes", "code"),
    [
        ([np.array([(5.0, 5), (6, 5), (6, 6), (5, 5)])], "off-the-solid"),
        ([np.random.default_rng(0).uniform(-0.1, 0.1, (25, 2))], "unexplained"),
        ([np.zeros((1, 2))], "no-lines"),
    ],
)
def test_what_is_no_part_is_an_error(strokes, code):
    found = solve_on_solid(replace(steps.step("box", False, "+z", False, False).scene, strokes=strokes), StepChoices())
    assert not found.tools and [(each.level, each.code) for each in found.messages] == [("error", code)]


def test_parts_that_are_drawn_on_each_other_are_one_step_each():
    host = props.block(3, 3, -2, 0)
    step = steps.drawn_on(host, host + props.block(1.6, 1.4, 0, 0.4) + props.rod(0.3, 0.4, 1.3))
    found = solve_on_solid(step.scene, StepChoices())
    assert [tool.kind for tool in found.tools] == ["add", "add"] and step.is_met_by(found.tools, 0.05)
