import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from linelift.core import Camera
from linelift.core.camera.camera_pose import CameraPose, camera_at, paper_jacobian, turn_at


@given(st.integers(0, 999))
def test_the_rates_on_paper_match_finite_differences(seed):
    random = np.random.default_rng(seed)
    values = np.r_[random.uniform(-1, 1, 4), random.uniform(0.1, 0.6, 2), 0]
    world, motion = random.uniform(-0.4, 0.4, (2, 5, 3))

    def paper(at):
        return camera_at(at[None, :6]).project((world + at[6] * motion) @ turn_at(at).T)[:, :2].T

    points, moves = (turn_at(values) @ each.T for each in (world, motion))
    differences = [(paper(values + step) - paper(values - step)) / 2e-6 for step in 1e-6 * np.eye(7)]
    rates = paper_jacobian(values[None, :6], points[None], points[None], moves[None, None])[0]
    assert rates == pytest.approx(np.array(differences), abs=1e-6)


@pytest.mark.parametrize("angles", [(0.4, -0.7, 2.0), (1.0, np.pi / 2, 0.3)], ids=["any", "from straight above"])
def test_a_known_camera_pose_sees_as_its_camera_does(angles):
    turn, camera = turn_at(np.array(angles)), Camera(np.array([0.2, -0.1]), 0.3)
    points = np.random.default_rng(0).uniform(-0.5, 0.5, (5, 3))
    assert CameraPose.known(turn, camera).project(points) == pytest.approx(camera.project(points @ turn.T), abs=1e-6)
