"""Meshes take a Bevel, have no fans of thin triangles, and shade cleanly under steps."""

import bpy
import checks
import numpy as np
import pytest
from generators.bevels import takes_a_bevel
from linelift.core import Camera
from linelift.core.camera.reversal import with_camera
from linelift.core.meshing.convex import fit_for_subdivision
from linelift.core.scene.faces import reading_facing, reading_of
from linelift.core.scene.form import CIRCLE, UP, Form, prism_rings
from linelift.core.scene.part import Part
from on_solids import add_camera, apply, draw


def part(low, high, axis=None, **options):
    form = Form() if axis is None else Form(CIRCLE, axis)
    return Part(form, prism_rings(np.array([low, high], float), form.axis), **options)


BOTH = ((0, 0.0), (2, 0.0))
CHEST = (part((-0.3, -0.3, -0.4), (0.3, 0.002, 0.4)), part((-0.3, -0.3, -0.4), (0.3, 0.3, 0.4), 2))
STOOL = (part((-0.4, 0.3, -0.4), (0.4, 0.4, 0.4)), part((0.2, -0.4, 0.2), (0.32, 0.3, 0.32), UP, mirrors=BOTH))
ARCH = (part((-0.5, 0, -0.2), (0.5, 0.45, 0.2)), part((-0.3, -0.3, -0.3), (0.3, 0.3, 0.3), 2, cut=True))


def built(parts):
    return with_camera(reading_facing(parts, 32), Camera())


def test_the_slivers_of_a_boolean_would_stop_a_bevel():
    assert not takes_a_bevel(with_camera(reading_of(CHEST, 32, np.eye(3)), Camera()))


@pytest.mark.parametrize("parts", [CHEST, STOOL, ARCH])
def test_a_bevel_is_not_clamped(parts):
    assert takes_a_bevel(built(parts))


@pytest.mark.parametrize("parts", [STOOL, ARCH])
def test_flat_sides_round_a_curve_have_no_triangles(parts):
    before = built(parts)
    after = fit_for_subdivision(before)
    assert min(map(len, after.polygons)) == 4 and checks.is_closed(after.polygons)
    assert checks.volume(after.vertices, after.polygons) == pytest.approx(
        checks.volume(before.vertices, before.polygons)
    )


def test_a_step_on_a_round_wall_has_sharp_seams_before_it_is_applied():
    add_camera("ORTHO")
    bpy.ops.mesh.primitive_cylinder_add()
    target = bpy.context.object
    target.data.shade_smooth()
    target.data.set_sharp_from_angle(angle=0.5)
    angles, heights = np.radians([-70, -45, -45, -70, -70]), [-0.3, -0.3, 0.3, 0.3, -0.3]
    draw([np.column_stack([np.cos(angles), np.sin(angles), heights])], target=target.name, mode="cut", depth=0.3)
    shown = target.evaluated_get(bpy.context.evaluated_depsgraph_get()).data
    assert len(shown.polygons) > len(target.data.polygons)
    normals = [
        (face.normal, shown.corner_normals[corner].vector) for face in shown.polygons for corner in face.loop_indices
    ]
    assert min(own.dot(smoothed) for own, smoothed in normals) > np.cos(np.radians(10))
    apply(target)
    assert not target.modifiers and "linelift_on_step" not in target.data.attributes
