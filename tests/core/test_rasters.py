"""The z-buffer, against testing every triangle at every spot."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from linelift.core.geometry.rasters import Triangles, ZBuffer


@given(st.integers(0, 999))
def test_each_pixel_has_the_nearest_triangle(seed):
    corners = np.random.default_rng(seed).uniform(-0.7, 0.7, (12, 3, 3))
    spots = (np.indices((20, 20)).reshape(2, -1).T - 9.5) * 0.05
    expected = Triangles(np.concatenate([corners, corners[:, ::-1]])).reliefs(spots).max(axis=0)
    buffer, hit = ZBuffer(corners, 0.05, 20), np.isfinite(expected)
    assert ((buffer.under(spots) >= 0) == hit).all()
    assert buffer.reliefs(spots)[hit] == pytest.approx(expected[hit])
