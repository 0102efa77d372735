"""The array forms of two graph and polyline methods agree with their plain definitions."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from linelift.core.geometry.graphs import components
from linelift.core.geometry.polylines import chord_distances, simplify
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components


@given(st.integers(0, 999), st.integers(1, 60), st.integers(0, 90))
def test_components_are_scipys(seed, count, links):
    edges = np.random.default_rng(seed).integers(count, size=(links, 2))
    theirs = connected_components(coo_matrix((np.ones(links), edges.T), (count, count)), directed=False)[1]
    assert components(count, edges).tolist() == theirs.tolist()


def douglas_peucker(points, first, last, tolerance):
    distances = chord_distances(points, first, last)
    if distances.max() <= tolerance:
        return [last]
    middle = first + int(distances.argmax())
    return douglas_peucker(points, first, middle, tolerance) + douglas_peucker(points, middle, last, tolerance)


@given(st.integers(0, 999), st.integers(2, 80), st.floats(0.05, 3))
def test_simplify_is_douglas_and_peuckers_method(seed, count, tolerance):
    points = np.random.default_rng(seed).normal(size=(count, 2)).cumsum(axis=0)
    assert simplify(points, tolerance) == [0, *douglas_peucker(points, 0, count - 1, tolerance)]
