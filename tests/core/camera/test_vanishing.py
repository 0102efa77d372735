import numpy as np
import pytest
from generators import pictures, props
from linelift.core.camera.vanishing import camera_poses_among, families


@pytest.mark.parametrize("name", pictures.VIEWS)
def test_the_likeliest_camera_pose_is_the_true_one(name):
    turn, camera = pictures.view(name, 3)
    lines = np.array(pictures.ruled(props.PROPS["watchtower"](), turn, camera))
    found = camera_poses_among(families("auto"), lines, 0.002)[0]
    assert found.camera.projection == camera.projection
    assert found.camera.convergence == pytest.approx(camera.convergence, abs=0.05)
    assert np.abs(found.turn.T @ turn).max(axis=1).min() > np.cos(np.radians(3))
