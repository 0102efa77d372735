"""Parts by themselves: their ties, and the Booleans that join them."""

from collections import Counter

import checks
import numpy as np
import pytest
from linelift.core.moves.profiles import domed
from linelift.core.scene.faces import reading_of
from linelift.core.scene.form import CIRCLE, DOME, RECTANGLE, Form, Section, prism_rings, rings_about, round_rings
from linelift.core.scene.part import Part, numbers_of, prism, with_numbers
from linelift.core.scene.ties import snap_ties, ties_of


def part(low, high, section=RECTANGLE, **others):
    return Part(Form(section), prism_rings(np.array([low, high], float), 1), **others)


def stack(section, *knots):
    """From pairs of a height and a width."""
    heights, widths = np.array(knots, float).T
    rings = rings_about(np.outer(heights, [0, 1, 0]), np.outer(widths, [1, 0, 1]))
    return Part(Form(section, rounded=(False,) * len(knots)), rings)


def joined(*parts, segments=16):
    return reading_of(parts, segments, np.eye(3))


BASE = part((0, 0, 0), (4, 1, 3))


def test_flush_blocks_lose_the_seam_between_them():
    reading = joined(BASE, part((0, 1, 0), (1.5, 2.5, 3)))
    assert sorted(map(len, reading.polygons)) == [4] * 6 + [6] * 2
    assert checks.solid_volume(reading) == pytest.approx(12 + 1.5 * 1.5 * 3)


def test_a_cut_that_is_flush_with_two_sides_goes_through():
    reading = joined(BASE, part((1, 0, 1), (2, 1, 2), cut=True))
    assert Counter(len(face.loops) for face in reading.faces) == {1: 8, 2: 2}
    assert checks.solid_volume(reading) == pytest.approx(11)


@pytest.mark.parametrize("segments", [6, 16, 50])
def test_a_round_part_is_one_face_of_quads(segments):
    reading = joined(BASE, part((1, 0.5, 1), (2, 3, 2), CIRCLE), segments=segments)
    (wall,) = [number for number, face in enumerate(reading.faces) if face.surface == "cylinder"]
    assert [len(each) for each, face in zip(reading.polygons, reading.polygon_faces) if face == wall] == [4] * segments


def test_a_dome_and_the_rod_under_it_are_two_faces():
    reading = joined(
        part((0, 0, 0), (2, 3, 2), CIRCLE), Part(DOME, round_rings(np.array([(0.0, 3, 0), (2, 4, 2)]), False, True))
    )
    assert sorted(face.surface for face in reading.faces) == ["cylinder", "other", "plane"]


def test_a_near_part_snaps_onto_the_top_and_the_centre_of_the_one_before():
    base, post = snap_ties((BASE, part((1.62, 1.01, 0.4), (2.41, 2.6, 0.9))), 0.03, first=1)
    assert (base.rings == BASE.rings).all()
    assert (post.bounds[0, 1], post.bounds[:, 0].mean(), post.bounds[0, 2]) == pytest.approx((1, 2, 0.4))


def test_mirror_images_stay_so_under_every_free_change():
    parts = (BASE, part((0.3, -2.1, 0.45), (0.8, 0, 1.15), mirrors=((0, 2.0),)))
    free = ties_of(parts).basis()
    base, legs = with_numbers(parts, numbers_of(parts) + free @ np.linspace(0.01, 0.1, free.shape[1]))
    assert free.shape[1] == 11
    assert legs.copy_bounds[..., 0].mean() == pytest.approx(base.bounds[:, 0].mean())
    assert legs.bounds[1, 1] == pytest.approx(base.bounds[0, 1])


def test_a_profile_that_turns_back_is_a_vessel_with_a_floor():
    cup = stack(Section.regular(6), (0, 2), (3, 2), (3, 1), (1, 1))
    hexagon = np.sqrt(3) / 2  # of unit width
    assert cup.is_solid
    assert checks.solid_volume(joined(cup)) == pytest.approx(hexagon * (4 * 3 - 1 * 2))


@pytest.mark.parametrize(
    "floor", [(-1, 1), (0, 1), (1, 3)], ids=["through the bottom", "to the bottom", "through the wall"]
)
def test_a_cavity_that_breaks_out_is_no_solid(floor):
    assert not stack(CIRCLE, (0, 2), (3, 2), (3, 1), floor).is_solid


def test_a_ring_of_no_size_is_one_vertex():
    assert len(joined(stack(RECTANGLE, (0, 2), (1, 2), (2, 0))).vertices) == 9


def test_a_bent_part_keeps_its_thickness_round_a_corner():
    path = np.array([(0.0, 0, 0), (3, 0, 0), (3, 2, 0)])
    elbow = Part(Form(RECTANGLE, 2, (False,) * 3, bent=True), rings_about(path, np.full(3, 0.5)))
    assert checks.solid_volume(joined(elbow)) == pytest.approx(0.5**2 * 5)


def test_a_mirror_image_of_an_uneven_section_is_reversed():
    wedge = Section.free(np.array([(-0.5, -0.5), (0.5, -0.5), (-0.5, 0.5)]))
    reading = joined(part((0, 0, 0), (1, 1, 1), wedge, mirrors=((0, 0.0),)))
    assert checks.solid_volume(reading) == pytest.approx(1)
    assert len(reading.vertices) == 6


def test_an_arc_of_a_section_is_one_cylinder_whichever_way_its_outline_runs():
    arc = [(np.cos(angle), np.sin(angle)) for angle in np.linspace(0, np.pi, 9)]
    corners, walls = np.array([(1, -1), *arc, (-1, -1)]), ((1, "plane"), (8, "cylinder"), (1, "plane"), (1, "plane"))
    solid = prism(corners, walls, 2, np.array([0, 1]))
    hole = prism(corners / 2 * [-1, 1], walls, 2, np.array([0, 1]))
    assert hole.cut
    assert Counter(face.surface for face in joined(solid, hole).faces) == {"plane": 8, "cylinder": 2}


def test_the_knots_that_narrow_to_a_top_may_become_one_dome():
    knots = np.array([(0, 2), (2, 2), (2.7, 1.4), (2.95, 0.6), (3, 0)])
    rings = np.array([[(-size / 2, height, -size / 2), (size / 2, height, size / 2)] for height, size in knots])
    (silo,) = domed(Part(Form(CIRCLE, 1, (False,) * 5), rings), knots)
    assert checks.solid_volume(joined(silo)) == pytest.approx(2 * np.pi + 2 / 3 * np.pi, rel=0.05)
    assert silo.form.rounded == (False, False, True, False)


def test_a_flipped_part_keeps_the_rings_of_its_curve():
    rings = np.array([[(-size, height, -size), (size, height, size)] for height, size in enumerate((1.0, 2, 1, 1))])
    vase = Part(Form(CIRCLE, 1, (False,) * 4, on_curve=(1,)), rings)
    assert vase.flipped(1, 0).form.on_curve == (2,)


@pytest.mark.parametrize("axis", range(3))
def test_a_part_is_flipped_and_transposed_as_its_vertices_are(axis):
    wedge = prism(np.array([(0.0, 0), (2, 0), (0.5, 1)]), (), axis, np.array([1, 4]))
    points = wedge.vertices(0)[0]
    for changed, expected in (
        (wedge.flipped(0, 1), points * [-1, 1, 1] + [2, 0, 0]),
        (wedge.transposed(), points[:, ::-1]),
    ):
        assert sorted(changed.vertices(0)[0].round(9).tolist()) == sorted(expected.round(9).tolist())
        assert checks.solid_volume(joined(changed)) == pytest.approx(3)
