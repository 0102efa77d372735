"""The neural face method, through the public API."""

from collections import Counter

import checks
import numpy as np
import pytest
from generators import shapes
from generators.figures import sure_faces
from generators.round_parts import picture
from hypothesis import given
from hypothesis import strategies as st
from linelift.core import Cancelled, InputError, Settings, solve_drawing

NEURAL = Settings(faces="neural", segments=48)


@pytest.mark.parametrize("name", shapes.everyday_solids())
def test_flat_faced_solids(name):
    shape = shapes.everyday_solids()[name].seen_from()
    readings = solve_drawing(shape.points[:, :2], shape.edges, NEURAL).readings
    assert any(checks.solid_volume(each) == pytest.approx(shape.volume, rel=1e-3) for each in readings[:3])


def test_the_network_alone_finds_faces_with_holes_and_their_surfaces():
    faces = sure_faces(*picture("block with a hole", with_hidden=True).exact())
    assert Counter((face.surface, len(face.loops)) for face in faces) == {
        ("plane", 1): 4,
        ("plane", 2): 2,
        ("cylinder", 1): 2,
    }


def test_round_solids_take_their_surfaces_from_the_network():
    shaft = picture("chamfered shaft", with_hidden=True)
    reading = solve_drawing(*shaft.exact(), NEURAL).readings[0]
    assert checks.solid_volume(reading) == pytest.approx(shaft.volume, rel=0.01)
    assert Counter(face.surface for face in reading.faces) == {"plane": 2, "cylinder": 2, "cone": 2}


@given(st.integers(0, 999), st.floats(-5, 5), st.floats(0, 7))
def test_moving_turning_scaling_and_reordering_change_nothing(seed, magnitude, angle):
    points, edges = picture("bracket", with_hidden=True).exact()
    moved = (points @ (1, 1j) * np.exp(1j * angle) + seed) * 10**magnitude
    shuffled, renamed = checks.shuffled(np.column_stack([moved.real, moved.imag]), edges, seed)
    names = np.random.default_rng(seed).permutation(len(points))
    before = {(frozenset(face.vertices()), face.surface) for face in sure_faces(points, edges)}
    after = {(frozenset(names[face.vertices()]), face.surface) for face in sure_faces(shuffled, renamed)}
    assert before == after and len(before) > 8


def test_too_many_lines_are_refused_by_name():
    stairs = shapes.stairs(70).seen_from()
    with pytest.raises(InputError, match="426 lines, and the neural method's limit is 400"):
        solve_drawing(stairs.points[:, :2], stairs.edges, NEURAL)


def test_it_can_be_stopped():
    def stop(fraction, stage):
        if stage == "Predicting faces":
            raise Cancelled

    box = shapes.box().seen_from()
    with pytest.raises(Cancelled):
        solve_drawing(box.points[:, :2], box.edges, NEURAL, progress=stop)
